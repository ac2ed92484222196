function Fib(n: nat): nat { if n < 2 then n else Fib(n - 1) + Fib(n - 2) }
method Compute(n: nat) returns (a: nat) ensures a == Fib(n)
{
  a := 0;
  var b, i := 1, 0;
  while i < n invariant i <= n && a == Fib(i) && b == Fib(i + 1)
  { a, b, i := b, a + b, i + 1; }
}
lemma Sixth() ensures Fib(6) == 8 {}
method Gauss(n: nat) returns (s: nat) ensures 2 * s == n * (n + 1)
{
  s := 0;
  var i := 0;
  while i < n invariant i <= n && 2 * s == i * (i + 1)
  { i := i + 1; s := s + i; }
}
