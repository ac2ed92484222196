function {:bvbuiltin "bvand"} And(bv8, bv8): bv8;
function {:bvbuiltin "bvule"} AtMost(bv8, bv8): bool;
var grid: [int, int]bv8;
procedure Mask(n: int) modifies grid;
  requires n >= 0;
  ensures (forall i: int :: 0 <= i && i < n ==> AtMost(grid[i, i], 15bv8));
{ var k: int; k := 0;
  while (k < n) invariant (forall i: int :: 0 <= i && i < k ==> AtMost(grid[i, i], 15bv8));
  { grid[k, k] := And(grid[k, k], 15bv8); k := k + 1; } }
