method Copy(a: array<int>, b: array<int>) requires a.Length == b.Length modifies b
  ensures b[..] == old(a[..])
{
  var i := 0;
  while i <= a.Length
    invariant i <= a.Length
    invariant forall k :: 0 <= k < i ==> b[k] == old(a[k])
    invariant a[..] == old(a[..])
  {
    b[i] := a[i]; // error
    i := i + 1;
  }
}
