(* Facts of calculus, in the forms that the proofs use. *)

From Coq Require Export Reals Lra Psatz.
From Coquelicot Require Export Coquelicot.
Open Scope R_scope.

(* Coquelicot states equalities in its own structures; [field] wants them in R. *)
Ltac in_R := match goal with |- ?a = ?b => change (@eq R a b) end.

(* A product is positive if its factors are. *)
Ltac factors := repeat match goal with |- 0 < _ * _ => apply Rmult_lt_0_compat end.

Lemma derive_to (f : R -> R) (x d e : R) : is_derive f x d -> d = e -> is_derive f x e.
Proof. now intros H <-. Qed.

Lemma derive_same (f g : R -> R) (x d : R) : (forall t, g t = f t) -> is_derive f x d -> is_derive g x d.
Proof. intros E. apply is_derive_ext. intro. symmetry. apply E. Qed.

Lemma derive_continuous (f : R -> R) (x d : R) : is_derive f x d -> continuity_pt f x.
Proof. intros H. apply derivable_continuous_pt. exists d. now apply is_derive_Reals. Qed.

Lemma mean_value (f d : R -> R) a b : a < b -> (forall t, a <= t <= b -> is_derive f t (d t)) ->
  exists c, a < c < b /\ f b - f a = d c * (b - a).
Proof.
  intros L D. destruct (MVT_cor2 f d a b L) as [c [E I]]; [|now exists c].
  intros. now apply is_derive_Reals, D.
Qed.

Lemma increases (f d : R -> R) a b : a < b -> (forall t, is_derive f t (d t)) ->
  (forall t, a < t < b -> 0 < d t) -> f a < f b.
Proof. intros L D P. destruct (mean_value f d a b) as [c [I E]]; auto. specialize (P c I). nra. Qed.

Lemma never_falls (f d : R -> R) a b : a <= b -> (forall t, is_derive f t (d t)) ->
  (forall t, a < t < b -> 0 <= d t) -> f a <= f b.
Proof.
  intros [L| ->] D P; [|lra]. destruct (mean_value f d a b) as [c [I E]]; auto.
  specialize (P c I). nra.
Qed.

(* A function that keeps falling, but ends up no lower than -c/t, is positive. *)
Lemma falls_to_zero (f d : R -> R) c : (forall t, is_derive f t (d t)) -> (forall t, d t < 0) ->
  (forall t, 1 <= t -> - c <= t * f t) -> forall x, 0 < f x.
Proof.
  intros D P B.
  assert (F : forall a b, a < b -> f b < f a).
  { intros a b L. destruct (mean_value f d a b) as [k [_ E]]; auto. specialize (P k). nra. }
  intro x. apply Rle_lt_trans with (f (x + 1)); [|apply F; lra].
  apply Rnot_lt_le. intro Neg. set (k := (c + 1) / - f (x + 1)).
  assert (k * - f (x + 1) = c + 1) by (unfold k; field; lra).
  set (t := Rmax 1 (Rmax (x + 2) k)).
  assert (1 <= t /\ x + 2 <= t /\ k <= t) as (T1 & T2 & T3)
    by (unfold t, Rmax; repeat destruct Rle_dec; lra).
  specialize (B t T1). specialize (F (x + 1) t ltac:(lra)). nra.
Qed.

Lemma slope_shows (f : R -> R) (x d : R) : is_derive f x d -> d <> 0 ->
  exists e, 0 < e /\ forall y, y <> x -> x - e < y < x + e -> 0 < d * ((f y - f x) * (y - x)).
Proof.
  intros D Z. apply is_derive_Reals in D. destruct (D (Rabs d) (Rabs_pos_lt _ Z)) as [e H].
  exists e. split; [apply e|]. intros y Y I.
  specialize (H (y - x) ltac:(lra) ltac:(apply Rabs_def1; lra)).
  replace (x + (y - x)) with y in H by ring. set (k := (f y - f x) / (y - x)) in *.
  replace (d * _) with (d * k * (y - x) ^ 2) by (unfold k; field; lra).
  apply Rmult_lt_0_compat; [|apply pow2_gt_0; lra].
  unfold Rabs in H. repeat destruct Rcase_abs; nra.
Qed.

Lemma higher_nearby (f : R -> R) (x d e : R) : is_derive f x d -> d <> 0 -> 0 < e ->
  exists y, x - e < y < x + e /\ 0 < d * (y - x) /\ f x < f y.
Proof.
  intros D Z E. destruct (slope_shows f x d D Z) as [k [K H]]. set (u := Rmin e k / 2).
  assert (0 < u < e /\ u < k) by (unfold u, Rmin; destruct Rle_dec; lra).
  destruct (Rlt_dec 0 d); [exists (x + u); specialize (H (x + u))|exists (x - u); specialize (H (x - u))];
    specialize (H ltac:(lra) ltac:(lra)).
  - assert (0 < d * u) by nra. repeat split; nra.
  - assert (0 < - d * u) by nra. repeat split; nra.
Qed.

Lemma flat_at_top (f : R -> R) (x d e : R) : is_derive f x d -> 0 < e ->
  (forall y, x - e < y < x + e -> f y <= f x) -> d = 0.
Proof.
  intros D E T. destruct (Req_dec d 0) as [|Z]; auto.
  destruct (higher_nearby f x d e D Z E) as (y & I & _ & L). specialize (T y I). lra.
Qed.

(* If the slope is falling wherever it is zero, then a flat point is higher than all others. *)
Lemma only_peak (f g : R -> R) : (forall t, is_derive f t (g t)) ->
  (forall t, g t = 0 -> exists d, is_derive g t d /\ d < 0) ->
  forall x y, g x = 0 -> y <> x -> f y < f x.
Proof.
  intros D C.
  assert (Peak : forall x y, g x = 0 -> y <> x -> exists z, Rmin x y <= z <= Rmax x y /\ f z < f x).
  { intros x y Z Y. destruct (C x Z) as (d & G & Neg).
    destruct (slope_shows g x d G ltac:(lra)) as (e & E & H). rewrite Z in H.
    destruct (Rlt_dec x y); [set (z := Rmin y (x + e / 2))|set (z := Rmax y (x - e / 2))]; exists z.
    - assert (x < z <= y /\ z < x + e) by (unfold z, Rmin; destruct Rle_dec; lra).
      split; [unfold Rmin, Rmax; destruct Rle_dec; lra|].
      destruct (mean_value f g x z) as (c & I & M); auto; [lra|].
      specialize (H c ltac:(lra) ltac:(lra)). assert (g c * (c - x) < 0) by nra.
      assert (g c < 0) by nra. nra.
    - assert (y <= z < x /\ x - e < z) by (unfold z, Rmax; destruct Rle_dec; lra).
      split; [unfold Rmin, Rmax; destruct Rle_dec; lra|].
      destruct (mean_value f g z x) as (c & I & M); auto; [lra|].
      specialize (H c ltac:(lra) ltac:(lra)). assert (g c * (c - x) < 0) by nra.
      assert (0 < g c) by nra. nra. }
  intros x y Z Y.
  destruct (continuity_ab_min f (Rmin x y) (Rmax x y) (Rmin_Rmax x y)) as (c & Low & I).
  { intros. eapply derive_continuous, D. }
  destruct (Peak x y Z Y) as (z & Iz & Lz). pose proof (Low z Iz).
  destruct (Req_dec c y) as [-> | Cy]; [lra|]. exfalso.
  assert (c <> x) by (intros ->; lra).
  assert (Inside : Rmin x y < c < Rmax x y) by (revert I; unfold Rmin, Rmax; destruct Rle_dec; lra).
  assert (Flat : - g c = 0).
  { apply (flat_at_top (fun t => - f t) c _ (Rmin (c - Rmin x y) (Rmax x y - c))).
    - apply (is_derive_opp f), D.
    - apply Rmin_pos; lra.
    - intros t T. apply Ropp_le_contravar, Low.
      pose proof (Rmin_l (c - Rmin x y) (Rmax x y - c)).
      pose proof (Rmin_r (c - Rmin x y) (Rmax x y - c)). lra. }
  destruct (Peak c y) as (w & Iw & Lw); [lra|auto|].
  enough (f c <= f w) by lra. apply Low. revert I Iw. unfold Rmin, Rmax. repeat destruct Rle_dec; lra.
Qed.

(* Two branches that meet with the same slope make one differentiable function. *)
Lemma glue (y f g : R -> R) (x dy df dg : R) :
  is_derive y x dy -> is_derive f x df -> is_derive g x dg -> (y x = 0 -> f x = g x /\ df = dg) ->
  is_derive (fun t => if Rle_dec (y t) 0 then g t else f t) x (if Rle_dec (y x) 0 then dg else df).
Proof.
  intros Y F G J. destruct (Req_dec (y x) 0) as [Z|Z].
  - destruct (J Z) as [E <-]. rewrite is_derive_Reals in *. intros e P.
    destruct (F e P) as [a A], (G e P) as [b B].
    exists (mkposreal _ (Rmin_pos a b (cond_pos a) (cond_pos b))). intros k K L. simpl in L.
    pose proof (Rmin_l a b). pose proof (Rmin_r a b).
    destruct (Rle_dec (y x) 0); [|lra]. destruct Rle_dec; [apply B|rewrite <- E; apply A]; auto; lra.
  - assert (Near : locally x (fun t => Rabs (y t - y x) < Rabs (y x))).
    { apply derive_continuous in Y.
      exact (proj1 (continuity_pt_locally y x) Y (mkposreal _ (Rabs_pos_lt _ Z))). }
    destruct (Rle_dec (y x) 0); [apply is_derive_ext_loc with g|apply is_derive_ext_loc with f]; auto;
      revert Near; apply filter_imp; intro t; unfold Rabs;
      repeat destruct Rcase_abs; destruct Rle_dec; auto; lra.
Qed.

Lemma limit_left (f : R -> R) (l : R) :
  (forall e, 0 < e -> exists far, forall x, x < far -> Rabs (f x - l) < e) -> is_lim f m_infty l.
Proof. intro H. apply is_lim_spec. intros [e E]. exact (H e E). Qed.

Lemma quotient_sign a b : 0 < b -> (0 < a / b <-> 0 < a) /\ (a / b < 0 <-> a < 0).
Proof. intro B. assert (a = a / b * b) by (field; lra). repeat split; nra. Qed.

Lemma quotient a b : b <> 0 -> exists k, a = k * b /\ a / b = k.
Proof. intro. exists (a / b). split; [now field|auto]. Qed.
