function Sum(s: seq<int>): int { if s == [] then 0 else s[0] + Sum(s[1..]) }
lemma Positive(s: seq<int>)
  ensures Sum(s) >= 0
{} // error
method Average(s: seq<int>, total: int) returns (r: int)
{
  assert |s| >= 0;
  r := total / |s|; // error
}
method Squares(x: int, y: int) requires x < y
{
  assert x * x < y * y; // error
}
