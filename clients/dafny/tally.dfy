method Tally(words: seq<string>) returns (counts: map<string, nat>)
  ensures forall w :: w in words <==> w in counts
{
  counts := map[];
  var i := 0;
  while i < |words|
    invariant i <= |words|
    invariant forall w :: w in words[..i] <==> w in counts
  {
    var w := words[i];
    counts := counts[w := if w in counts then counts[w] + 1 else 1];
    assert words[..i + 1] == words[..i] + [w];
    i := i + 1;
  }
  assert words[..i] == words;
}
