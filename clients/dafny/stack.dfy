class Stack {
  var items: seq<int>
  var seen: set<int>
  predicate Valid() reads this { forall x :: x in items ==> x in seen }
  constructor() ensures Valid() && items == [] { items := []; seen := {}; }
  method Push(x: int) requires Valid() modifies this ensures Valid() && items == old(items) + [x]
  { items := items + [x]; seen := seen + {x}; }
  method Pop() returns (x: int) requires Valid() && |items| > 0 modifies this
    ensures Valid() && old(items) == items + [x]
  { x := items[|items| - 1]; items := items[..|items| - 1]; }
}
method Use() { var s := new Stack(); s.Push(3); s.Push(4); var x := s.Pop(); assert |s.items| == 1; }
