method Order(a: array<int>) requires a.Length == 3 modifies a
{
  if a[0] > a[1] { a[0], a[1] := a[1], a[0]; }
  if a[1] > a[2] { a[1], a[2] := a[2], a[1]; }
  assert a[1] <= a[2];
  assert forall i, j :: 0 <= i < j < 3 ==> a[i] <= a[j]; // error
}
