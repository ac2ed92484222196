(** The cases of each step but the compressions ([steps.rs]). Definitions only. *)

From Seq Require Export Rules.Words.System.
Local Open Scope nat_scope.

Section Steps.
  Context {M : monoid} (S : system M).
  Implicit Types (l r w : word M) (x : nat).

  Definition among (cases : list (case M)) c := In c cases.

  (** * Substitution *)

  (** The matrices of a word, if each occurrence of a variable has one from its set. *)
  Fixpoint may_have (sets : nat -> M -> Prop) w (m : M) :=
    match w with
    | [] => m = one
    | s :: rest => exists k n, m = times k n /\ may_have sets rest n /\
                               match s with Letter a => k = matrix_of a | Var x => sets x k end
    end.
  Definition image_sets x := images (known S x).

  Definition put (words : nat -> word M) w :=
    flat_map (fun s => match s with Var x => words x | _ => [s] end) w.

  (** The matrices left to [x] once [w] has replaced it. The code asks that the other variables
      of [w] have one matrix each, unless [x] may have all. *)
  Definition images_left x w inner :=
    (is_filled (known S x) = true -> w <> []) /\
    exists m, may_have (update image_sets x (eq inner)) w m /\ image_sets x m.

  Definition without_ends (k : knowledge M) :=
    {| images := images k; is_filled := is_filled k; ends _ := Any |}.

  (** [w] replaces [x]. All end letters are forgotten, and the case is marked as shorter. *)
  Definition substituted x w := {|
    result := {| equations := map (both (put (update (fun y => [Var y]) x w))) (equations S);
                 known := update (fun y => without_ends (known S y)) x
                                 {| images := images_left x w; is_filled := false; ends _ := Any |} |};
    is_shorter := true |}.

  (** A variable at that end is empty, or starts with the other side's symbol. *)
  Definition nielsen_side e (own other : option (symbol M)) :=
    match own, other with
    | Some (Var x), Some s => [substituted x []; substituted x (attach e s [Var x])]
    | Some (Var x), None => [substituted x []]
    | _, _ => []
    end.
  Definition nielsen e l r :=
    nielsen_side e (at_end e l) (at_end e r) ++ nielsen_side e (at_end e r) (at_end e l).

  (** [x] is empty, or gives up a letter of the equations, or the [new] letter for a matrix that
      none of those has. *)
  Definition is_shown a := In (Letter a) (symbols S).
  Definition pop (new : M -> nat) x e c :=
    c = substituted x [] \/
    (exists a, is_shown a /\ c = substituted x (attach e (Letter a) [Var x])) \/
    exists m, (forall a, is_shown a -> matrix_of a <> m) /\
              c = substituted x (attach e (Letter {| number := new m; matrix_of := m |}) [Var x]).

  (** * Steps that add knowledge *)

  Definition knowing new := {| result := {| equations := equations S; known := new |}; is_shorter := false |}.
  Definition with_images (k : knowledge M) kept :=
    {| images m := images k m /\ kept m; is_filled := is_filled k; ends := ends k |}.

  Definition choose x (m : M) :=
    map (fun kept => knowing (update (known S) x (with_images (known S x) kept)))
        [fun own => own = m; fun own => own <> m].

  Definition empty x (k := known S x) :=
    [substituted x [];
     knowing (update (known S) x {| images := images k; is_filled := true; ends := ends k |})].

  Definition guess x e a (k := known S x) :=
    map (fun guessed => knowing (update (known S) x
           {| images := images k; is_filled := is_filled k;
              ends own := match own, e with Front, Front | Back, Back => guessed | _, _ => ends k own end |}))
        [Is a; Not a].

  (** With the matrix [inner] at any one place of [x] in [own], the sides can have the same matrix. *)
  Definition can_agree own other x inner :=
    forall before after, own = before ++ Var x :: after ->
    exists m n, may_have image_sets before m /\ may_have image_sets after n /\
                may_have image_sets other (times (times m inner) n).
  Definition narrow l r :=
    knowing (fun x => with_images (known S x) (fun inner => can_agree l r x inner /\ can_agree r l x inner)).

  (** * Steps that count *)

  Local Open Scope Z_scope.

  (** How many more counted letters one word has than another: a factor for each variable's count,
      and a constant. [None] counts all letters. *)
  Definition counts (counted : option (letter M)) a :=
    match counted with Some own => equal own a | None => true end.
  Definition factor l r x :=
    Z.of_nat (count_occ Nat.eq_dec (variables_in l) x) - Z.of_nat (count_occ Nat.eq_dec (variables_in r) x).
  Definition shown_count counted w :=
    seq_len (filter (fun s => match s with Letter a => counts counted a | _ => false end) w).
  Definition constant counted l r := shown_count counted l - shown_count counted r.

  Definition sum (f : nat -> Z) variables := fold_right (fun x total => f x + total) 0 variables.

  (** No counts of the variables make the excess zero, by its signs or by a divisor. *)
  Definition miscounts counted l r :=
    let least x := match counted with None => Z.b2z (is_filled (known S x)) | _ => 0 end in
    let rest := constant counted l r +
                sum (fun x => factor l r x * least x) (nodup Nat.eq_dec (variables_in (l ++ r))) in
    rest <> 0 /\ ((forall x, Z.sgn (factor l r x) <> - Z.sgn rest) \/
                  exists divisor, (forall x, (divisor | factor l r x)) /\ ~ (divisor | rest)).

  (** The prefixes' excess in length is a multiple of that of the whole sides. *)
  Definition equally_long l1 r1 l r :=
    exists own scale, scale <> 0 /\ constant None l1 r1 * scale = constant None l r * own /\
                      forall x, factor l1 r1 x * scale = factor l r x * own.
  Definition halves above below l1 l2 r1 r2 :=
    {| result := with_equations S (above ++ (l1, r1) :: (l2, r2) :: below); is_shorter := false |}.
End Steps.
