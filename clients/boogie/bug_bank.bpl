type Account;
var balance: [Account]int;
procedure Transfer(from: Account, to: Account, n: int)
  requires 0 <= n && n <= balance[from];
  requires (forall a: Account :: balance[a] >= 0);
  modifies balance;
{
  balance[from] := balance[from] - n;
  balance[to] := balance[to] + n;
  assert (forall a: Account :: balance[a] >= 0);
  if (n > 10) { assert balance[to] > 10; }
  assert balance[to] == old(balance[to]) + n; // error
}
