(* What is proved. A referee needs only this file and Definitions.v: `fillrate verify --coq`
   confirms that each `Prop` below has a proof of the same name, from the listed axioms alone.
   A statement's premises are the hypotheses of the findings that name it.

   Throughout, S is a budget and x a warehouse safety stock S_w, so that N S_R = S - x. *)

From Coq Require Import Reals List.
From Coquelicot Require Import Coquelicot.
From Fillrate Require Import Definitions.
Open Scope R_scope.

(** * Terms *)

Definition valid s := 0 < N s /\ 0 < lam s /\ 0 < L_R s /\ 0 < L_w s /\ 0 < Q_R s /\ 0 < Q_w s.
Definition along m s S x := F_R m s x ((S - x) / N s).
Definition I_w m s x := x + Q_w s / 2 + N s * lam s * T_w m s x.  (* the warehouse's stock on hand *)
Definition U m s x := mu_R m s x * (2 / p m s x - 1).             (* r_R at the top of the band *)
Definition floor s := - mu_w s - Q_w s.                           (* S_w where r_w = -Q_w *)

(* The printed model has no best policy on a whole budget line (see [no_printed_optimum]), so its
   optima are taken over r_w >= -Q_w. *)
Definition allowed m s x := m = Printed -> floor s <= x.
Definition interior m s x := m = Printed -> floor s < x.
Definition optimum m s S x :=
  allowed m s x /\ forall y, allowed m s y -> along m s S y <= along m s S x.
Definition best_on_whole_line m s S x := forall y, along m s S y <= along m s S x.
Definition stationary m s S x := is_derive (along m s S) x 0.

(* Hypotheses that only the printed model needs. *)
Definition stocked m s S x := m = Printed -> 0 <= r_R s ((S - x) / N s).
Definition above_critical s S := S_c s < S /\ 2 <= Q_w s.

(* Left of the floor, the printed model's policy line can only mean its stationary points. *)
Definition on_line m s S x :=
  match m with Untruncated => optimum m s S x | Printed => stationary m s S x end.

Definition rises (f : R -> R) x := exists d, is_derive f x d /\ 0 < d.
Definition falls (f : R -> R) x := exists d, is_derive f x d /\ d < 0.

Definition problem_1 := System 2 100 0.1 0.1 5 20.
Definition problem_8 := System 2 100 0.1 0.4 40 160.
Definition slow_mover := System 10 0.5 0.05 10 40 240.

(** * Properties 1 to 4 *)

Definition property_1a : Prop := forall m s S x, valid s -> optimum m s S x -> interior m s x ->
  stocked m s S x -> - N s * Q_R s / 2 < S - x.

Definition property_1a_above_critical : Prop := forall m s S x, valid s -> optimum m s S x ->
  above_critical s S -> - N s * Q_R s < S - x.

Definition property_1b : Prop := forall s, valid s -> forall level, exists far, forall S x,
  far < Rabs x -> optimum Untruncated s S x -> level < S - x.

Definition property_1b_right : Prop := forall m s, valid s -> forall level, exists far, forall S x,
  far < x -> optimum m s S x -> above_critical s S -> level < S - x.

Definition property_1b_left : Prop := forall m s, valid s -> forall level, exists far, forall S x,
  x < far -> on_line m s S x -> stocked m s S x -> level < S - x.

Definition property_2 : Prop := forall m s S x, valid s -> optimum m s S x -> interior m s x ->
  stocked m s S x -> NS_R_L m s x < S - x < NS_R_U m s x.

Definition property_2_above_critical : Prop := forall m s S x, valid s -> optimum m s S x ->
  interior m s x -> above_critical s S -> NS_R_L m s x < S - x < NS_R_U m s x.

(* Its hypotheses can be met in the printed model. For the other, see [single_valued]. *)
Definition interior_optimum : Prop := exists x,
  optimum Printed problem_1 1 x /\ interior Printed problem_1 x /\ above_critical problem_1 1.

(* Property 3 says that S - S_c is 0 on the line. *)
Definition property_3 : Prop := forall m s S x, valid s -> on_line m s S x ->
  x < floor s -> 0 <= r_R s ((S - x) / N s) -> Q_R s ^ 2 < 12 * mu_R m s x ->
  let excess := N s * (U m s x - mu_R m s x) in
  0 < S - S_c s - (I_w m s x + excess) < excess * Q_R s ^ 2 / (12 * mu_R m s x - Q_R s ^ 2)
  /\ (m = Printed -> 1 - p m s x = Phi (sigma_w s)).

Definition property_3_not_exact : Prop := forall m,
  -60 < floor problem_1 /\ -15 - -60 = eq11_2 problem_1 (-60)
  /\ falls (along m problem_1 (-15)) (-60).

Definition property_4a : Prop := forall s, valid s ->
  (forall x, along Untruncated s (S_c s) x < 1/2)
  /\ is_lim (along Untruncated s (S_c s)) m_infty (1/2).

Definition property_4a_fails : Prop :=
  S_c problem_1 = -15 /\ 1/2 < along Printed problem_1 (-15) (-100)
  /\ is_lim (along Printed problem_1 (-15)) m_infty 1.

Definition property_4b : Prop := forall m s S x, valid s -> S < S_c s ->
  stocked m s S x -> (m = Printed -> 0 <= I_w m s x) -> along m s S x < 1/2.

Definition property_4b_fails : Prop := let s := System 2 10 0.1 0.1 5 20 in
  -15.5 < S_c s /\ 1/2 < along Printed s (-15.5) (-22).

Definition property_4c : Prop := forall m s S, valid s -> S_c s < S ->
  (m = Printed -> 2 <= Q_w s) -> exists x, optimum m s S x /\ 1/2 < along m s S x.

Definition no_printed_optimum : Prop := forall s S, valid s ->
  is_lim (along Printed s S) m_infty 1 /\ forall x, ~ best_on_whole_line Printed s S x.

(** * The paper's other assertions *)

Definition monotone_printed : Prop := forall s x y, valid s -> - Q_R s < r_R s y ->
  rises (fun x => F_R Printed s x y) x /\ rises (F_R Printed s x) y.

Definition monotone_untruncated : Prop := forall s x y, valid s ->
  - mu_R Untruncated s x <= r_R s y ->
  rises (fun x => F_R Untruncated s x y) x /\ rises (F_R Untruncated s x) y.

Definition monotone_untruncated_fails : Prop :=
  falls (fun x => F_R Untruncated problem_1 x (-40)) (-10).

Definition binding : Prop := forall m s S x y, valid s -> budget s x y < S ->
  exists x' y', x <= x' /\ budget s x' y' <= S /\ F_R m s x y < F_R m s x' y'.

Definition single_valued : Prop := forall s S, valid s -> S_c s < S ->
  (exists! x, optimum Untruncated s S x) /\ (forall x, exists! S', optimum Untruncated s S' x).

Definition one_budget : Prop := forall m s S S' x, valid s -> interior m s x ->
  optimum m s S x -> optimum m s S' x -> stocked m s S x -> stocked m s S' x -> S = S'.

Definition critical_budget : Prop := forall s x, x + eq11_2 s x = S_c s.

(* The first form of (11) misses that budget line by a gap of the order of the mass below zero. *)
Definition first_form : Prop := forall m s x, valid s -> x < floor s ->
  let gap := x + eq11_1 m s x - S_c s in let eps := Phi (sigma_w s) in
  let least := match m with Printed => eps * (r_w s x + Q_w s / 2) | Untruncated => 0 end in
  gap = I_w m s x /\ least < gap < least + eps.

Definition equally_good : Prop := forall m s x, valid s -> stocked m s (S_c s) x ->
  Rabs (along m s (S_c s) x - 1/2) <= Rabs (I_w m s x) / (N s * sigma_R m s x).

Definition equally_good_not_exact : Prop := forall m,
  -41 < floor problem_1 /\ along m problem_1 (-15) (-41) < along m problem_1 (-15) (-100).

Definition linear_region : Prop := forall s S x, valid s -> S < S_c s ->
  ~ optimum Untruncated s S x.

Definition linear_region_fails : Prop := forall s x, valid s -> x < floor s ->
  exists S, S_c s < S /\ optimum Untruncated s S x.

Definition backordered : Prop := forall m s S x, valid s -> S < S_c s ->
  stocked m s S x -> (m = Printed -> 0 <= I_w m s x) ->
  falls (along m s S) x /\ (m = Untruncated -> is_lim (along m s S) m_infty (1/2)).

Definition backordered_fails : Prop := let F := along Printed slow_mover (-321) in
  -321 < S_c slow_mover /\ F (-122) < 1/2 < F (-2).

Definition centered : Prop := forall m s S x, valid s -> on_line m s S x -> stocked m s S x ->
  Q_R s ^ 2 < 12 * mu_R m s x ->
  0 < S - x - (NS_R_L m s x + NS_R_U m s x) / 2
    < N s * (U m s x - mu_R m s x) * Q_R s ^ 2 / (12 * mu_R m s x - Q_R s ^ 2).

Definition band_not_convex : Prop := forall m, let top := NS_R_U m problem_8 in
  top (-134) + top (-126) < 2 * top (-130).

(* As the deviation goes to 0 with the mean v held, a stage's backorders and fill rate tend to
   these. With them, S_w = -Q_w is best on every budget line. *)
Definition sure_backorders Q x := (Rmax (- x) 0 ^ 2 - Rmax (- x - Q) 0 ^ 2) / (2 * Q).
Definition sure_fill_rate Q x := 1 - (Rmax (- x) 0 - Rmax (- x - Q) 0) / Q.
Definition deterministic : Prop := forall m s x v, valid s -> 0 < v ->
  let tends f limit := filterlim f (at_right 0) (locally (limit : R)) in
  let fill S x := sure_fill_rate (Q_R s) ((S - x - sure_backorders (Q_w s) x) / N s) in
  tends (fun sd => N s * lam s * A3 m (N s) (Q_w s) x (lam s) v (x + v) sd)
        (sure_backorders (Q_w s) x)
  /\ tends (fun sd => 1 - A5 m (Q_w s) x v (x + v) sd * sd / Q_w s) (sure_fill_rate (Q_w s) x)
  /\ tends (A1 m (Q_R s) x v (x + v)) (sure_fill_rate (Q_R s) x)
  /\ (forall S, fill S x <= fill S (- Q_w s) /\ (x <= - Q_w s -> fill S x = fill S (- Q_w s)))
  /\ sure_fill_rate (Q_w s) (- Q_w s) = 0 /\ sure_backorders (Q_w s) (- Q_w s) = Q_w s / 2.

Definition table_1 : Prop := List.Forall
  (fun '(Q_R, L_R, Q_w, L_w, times, batches) => L_w = times * L_R /\ Q_w = batches * Q_R)
  table_1_rows.

(** * Claims of our own *)

Definition one_peak : Prop := forall s S x y, valid s ->
  stationary Untruncated s S x -> y <> x -> along Untruncated s S y < along Untruncated s S x.

Definition two_peaks : Prop := let F := along Printed slow_mover (-312) in
  F (-290) < F (-252) /\ F (-122) < F (-252) /\ F (-122) < F (-2) /\ F 48 < F (-2).

Definition delay_slope : Prop := forall m s x, valid s ->
  is_derive (T_w m s) x (- p m s x / (N s * lam s)).

Definition joins : Prop := forall s x y, valid s ->
  ex_derive (T_w Printed s) x /\ ex_derive (Derive (T_w Printed s)) x /\ ex_derive (h Printed s) x
  /\ ex_derive (F_R Printed s x) y /\ ex_derive (fun x => F_R Printed s x y) x.

(* For a normal demand X of mean and variance v, [beyond] is P(X > y) and [short] is E (X - y)+.
   The printed model counts only the outcomes X > 0. *)
Definition counted m y := match m with Printed => Rmax y 0 | Untruncated => y end.
Definition beyond m v y := Phi ((counted m y - v) / sqrt v).
Definition short m v y :=
  sqrt v * alpha ((counted m y - v) / sqrt v) + (counted m y - y) * beyond m v y.
Definition integrals : Prop := forall m s x y, valid s ->
  let from_x f g := is_lim (fun b => RInt f x b) p_infty (g x : R) in
  let a := r_w s x in let b := r_R s y in
  from_x phi Phi /\ from_x Phi alpha /\ from_x alpha beta
  /\ is_RInt (beyond m (mu_R m s x)) b (b + Q_R s) (Q_R s * (1 - F_R m s x y))
  /\ is_RInt (short m (mu_w s)) a (a + Q_w s) (N s * lam s * Q_w s * T_w m s x)
  /\ is_RInt (beyond m (mu_w s)) a (a + Q_w s) (sigma_w s * h m s x).
