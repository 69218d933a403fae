section \<open>The kernel's rules for event systems\<close>

theory Kernel_Rules
  imports Proof_System
begin

text \<open>Each lemma named like a rule of the kernel has that rule's premises and then its side
  conditions, in the kernel's order. Judgements are semantic, so a lemma is its rule's soundness.\<close>

subsection \<open>Labels and component specifications\<close>

text \<open>A label holds the event's name and its contract at the instance's arguments. So events with
  parameters of different types share one type of labels.\<close>

datatype 'v label = Label string "'v \<Rightarrow> bool" "'v \<Rightarrow> bool"

primrec contract :: "('v \<Rightarrow> 's) \<Rightarrow> ('v label, 's) contract"
  where "contract emb (Label name pre post) = (lifted emb pre, lifted emb post)"

definition beside :: "('i \<Rightarrow> 'a) \<Rightarrow> ('j \<Rightarrow> 'a) \<Rightarrow> 'i + 'j \<Rightarrow> 'a"
  where "beside = case_sum"

datatype 'v instance_spec = Instance_Spec
  (spec_exists: bool) (spec_pre: "'v \<Rightarrow> bool") (spec_rely: "'v \<Rightarrow> 'v \<Rightarrow> bool")
  (spec_guar: "'v \<Rightarrow> 'v \<Rightarrow> bool") (spec_post: "'v \<Rightarrow> bool")

definition specs :: "('i \<Rightarrow> bool) \<Rightarrow> ('i \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow> ('i \<Rightarrow> 'v \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow>
    ('i \<Rightarrow> 'v \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow> ('i \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow> 'i \<Rightarrow> 'v instance_spec"
  where "specs C P R G Q i = Instance_Spec (C i) (P i) (R i) (G i) (Q i)"

definition tolerated_by :: "'v instance_spec \<Rightarrow> 'v instance_spec \<Rightarrow> bool"
  where "tolerated_by x y \<longleftrightarrow>
    spec_exists x \<longrightarrow> spec_exists y \<longrightarrow> (\<forall>s t. spec_guar x s t \<longrightarrow> spec_rely y s t)"

definition tolerated :: "('i \<Rightarrow> 'v instance_spec) \<Rightarrow> ('j \<Rightarrow> 'v instance_spec) \<Rightarrow> bool"
  where "tolerated Sp1 Sp2 \<longleftrightarrow> (\<forall>i j. tolerated_by (Sp1 i) (Sp2 j))"

definition compatible :: "('i \<Rightarrow> 'v instance_spec) \<Rightarrow> bool"
  where "compatible Sp \<longleftrightarrow> (\<forall>i j. i \<noteq> j \<longrightarrow> tolerated_by (Sp i) (Sp j))"

lemma compatible_specs:
  "(\<And>i j s t. C i \<and> C j \<and> \<not> i = j \<and> Gc i s t \<longrightarrow> Rc j s t) \<Longrightarrow> compatible (specs C Pc Rc Gc Qc)"
  by (auto simp: compatible_def tolerated_by_def specs_def)

lemma compatible_single: "compatible (Sp :: unit \<Rightarrow> 'v instance_spec)"
  by (simp add: compatible_def)

lemma compatible_beside:
  "compatible Sp1 \<Longrightarrow> compatible Sp2 \<Longrightarrow> tolerated Sp1 Sp2 \<Longrightarrow> tolerated Sp2 Sp1 \<Longrightarrow>
    compatible (beside Sp1 Sp2)"
  by (auto simp: compatible_def tolerated_def beside_def split: sum.split)

lemma tolerated_specs:
  "(\<And>i j s t. C1 i \<and> C2 j \<and> G1 i s t \<longrightarrow> R2 j s t) \<Longrightarrow>
    tolerated (specs C1 P1 R1 G1 Q1) (specs C2 P2 R2 G2 Q2)"
  by (auto simp: tolerated_def tolerated_by_def specs_def)

lemma tolerated_beside_left: "tolerated Sp1 Sp \<Longrightarrow> tolerated Sp2 Sp \<Longrightarrow> tolerated (beside Sp1 Sp2) Sp"
  and tolerated_beside_right: "tolerated Sp Sp1 \<Longrightarrow> tolerated Sp Sp2 \<Longrightarrow> tolerated Sp (beside Sp1 Sp2)"
  by (auto simp: tolerated_def beside_def split: sum.split)


subsection \<open>Systems and judgements\<close>

locale PiCore_kernel = PiCore fin_com ptran prog_validity rghoare_p
  for fin_com :: 'prog and ptran :: "'env \<Rightarrow> ('prog, 's) transitions" and prog_validity rghoare_p +
  fixes emb :: "'v \<Rightarrow> 's"
  assumes emb_eq_iff: "emb u = emb v \<longleftrightarrow> u = v"
begin

definition event_instances :: "string \<Rightarrow> ('x \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow> ('x \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow>
    ('x \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow> ('x \<Rightarrow> 'prog) \<Rightarrow> ('v label \<times> 's set \<times> 'prog) set"
  where "event_instances name pre post guard body =
    range (\<lambda>x. (Label name (pre x) (post x), lifted emb (guard x), body x))"

definition "basic_event name pre post guard body = BasicEvt (event_instances name pre post guard body)"

definition "atomic_event name pre post guard body = AtomEvt (event_instances name pre post guard body)"

definition iterate :: "('v \<Rightarrow> bool) \<Rightarrow> ('v label, 's, 'prog) esys \<Rightarrow> ('v label, 's, 'prog) esys"
  where "iterate b S = EvtIter (lifted emb b) S"

definition instances ::
    "('i \<Rightarrow> bool) \<Rightarrow> ('i \<Rightarrow> ('v label, 's, 'prog) esys) \<Rightarrow> 'i \<Rightarrow> ('v label, 's, 'prog) esys"
  where "instances C S i = (if C i then S i else Fin)"

definition single :: "bool \<Rightarrow> ('v label, 's, 'prog) esys \<Rightarrow> unit \<Rightarrow> ('v label, 's, 'prog) esys"
  where "single C S = instances (\<lambda>_. C) (\<lambda>_. S)"

definition "prog_sat \<Gamma> p P R G Q \<longleftrightarrow>
  (\<forall>s. P s \<longrightarrow> body_safe \<Gamma> (lifted2 emb R) (lifted2 emb G) (lifted emb Q) p (emb s))"

definition "prog_atomic \<Gamma> p P Q \<longleftrightarrow>
  (\<forall>s t. P s \<longrightarrow> ((p, emb s), (fin_com, t)) \<in> (ptran \<Gamma>)\<^sup>* \<longrightarrow> t \<in> lifted emb Q)"

definition "sat \<Gamma> S P R G Q \<longleftrightarrow>
  (\<forall>s\<in>lifted emb P. es_safe \<Gamma> (contract emb) (lifted2 emb R) (lifted2 emb G) (lifted emb Q) S s)"

definition "par_sat \<Gamma> Sys P R G Q \<longleftrightarrow>
  (\<forall>s\<in>lifted emb P. par_safe \<Gamma> (contract emb) (lifted2 emb R) (lifted2 emb G) (lifted emb Q) Sys s)"

text \<open>What a certificate claims.\<close>

definition "verified \<Gamma> Sys P R G Q I \<longleftrightarrow>
  par_valid \<Gamma> Sys (lifted emb P) (lifted2 emb R) (lifted2 emb G) (lifted emb Q) \<and>
  keeps_contracts \<Gamma> (contract emb) Sys (lifted emb P) (lifted2 emb R) \<and>
  preserves \<Gamma> Sys (lifted emb P) (lifted2 emb R) (lifted emb I)"

lemmas lifting = lifted_iff lifted2_iff emb_eq_iff

lemma lifted_conj: "lifted emb (\<lambda>s. P s \<and> Q s) = lifted emb P \<inter> lifted emb Q"
  by (auto simp: lifting)

lemma lifted_stable: "(\<And>s t. P s \<and> R s t \<longrightarrow> P t) \<Longrightarrow> stable_under (lifted emb P) (lifted2 emb R)"
  by (auto simp: stable_under_def lifting)

lemma satI:
  "(\<And>s. s \<in> lifted emb P \<Longrightarrow>
    es_safe \<Gamma> (contract emb) (lifted2 emb R) (lifted2 emb G) (lifted emb Q) S s) \<Longrightarrow> sat \<Gamma> S P R G Q"
  and satD: "sat \<Gamma> S P R G Q \<Longrightarrow> s \<in> lifted emb P \<Longrightarrow>
    es_safe \<Gamma> (contract emb) (lifted2 emb R) (lifted2 emb G) (lifted emb Q) S s"
  by (simp_all add: sat_def)


subsection \<open>Event systems\<close>

lemma RG_BasicEvt:
  assumes "\<And>x. prog_sat \<Gamma> (body x) (\<lambda>s. P s \<and> guard x s) R G (\<lambda>s. Q s \<and> post x s)"
    and "\<And>x s. P s \<and> guard x s \<longrightarrow> pre x s" and stable: "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s. G s s"
  shows "sat \<Gamma> (basic_event name pre post guard body) P R G Q"
  unfolding basic_event_def
  by (rule satI, erule BasicEvt_safe, rule lifted_stable, rule stable)
    (use assms(1,2,4) in \<open>auto simp: lifting event_instances_def prog_sat_def lifted_conj\<close>)

text \<open>The kernel says that the state is @{term V} with one equation for each variable.
  Any reflexive @{term E} will do.\<close>

lemma RG_AtomEvt:
  assumes body: "\<And>x V. prog_atomic \<Gamma> (body x) (\<lambda>s. P s \<and> guard x s \<and> E V s) (\<lambda>s. (Q s \<and> post x s) \<and> G V s)"
    and pre: "\<And>x s. P s \<and> guard x s \<longrightarrow> pre x s"
    and stable: "\<And>s t. P s \<and> R s t \<longrightarrow> P t" "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t" and "\<And>s. E s s"
  shows "sat \<Gamma> (atomic_event name pre post guard body) P R G Q"
  unfolding atomic_event_def
proof (rule satI, erule AtomEvt_safe)
  fix l g p s t
  assume "(l, g, p) \<in> event_instances name pre post guard body" "s \<in> lifted emb P" "s \<in> g"
    and "((p, s), (fin_com, t)) \<in> (ptran \<Gamma>)\<^sup>*"
  then obtain x V where start: "l = Label name (pre x) (post x)" "s = emb V" "P V" "guard x V"
    and "((body x, emb V), (fin_com, t)) \<in> (ptran \<Gamma>)\<^sup>*"
    by (auto simp: event_instances_def lifting)
  with body[of x V] \<open>E V V\<close> have "t \<in> lifted emb (\<lambda>s. (Q s \<and> post x s) \<and> G V s)"
    unfolding prog_atomic_def by blast
  with start pre show "(s, t) \<in> lifted2 emb G \<and> t \<in> lifted emb Q \<and> keeps (contract emb) (Whole l) s t"
    by (auto simp: lifting)
qed (rule lifted_stable, rule stable)+

lemma RG_TrgEvt:
  assumes "prog_sat \<Gamma> p P R G Q"
  shows "sat \<Gamma> (Triggered None p) P R G Q"
  by (rule satI, rule Triggered_safe[OF _ order_refl]) (use assms in \<open>auto simp: prog_sat_def lifting\<close>)

lemma RG_Seq: "sat \<Gamma> S1 P R G M \<Longrightarrow> sat \<Gamma> S2 M R G Q \<Longrightarrow> sat \<Gamma> (EvtSeq S1 S2) P R G Q"
  unfolding sat_def by (blast intro: EvtSeq_safe)

lemma RG_Choice: "sat \<Gamma> S1 P R G Q \<Longrightarrow> sat \<Gamma> S2 P R G Q \<Longrightarrow> sat \<Gamma> (EvtChoice S1 S2) P R G Q"
  unfolding sat_def by (blast intro: EvtChoice_safe)

lemma RG_Join:
  assumes "sat \<Gamma> S1 P1 R1 G1 Q1" and "sat \<Gamma> S2 P2 R2 G2 Q2"
    and "\<And>s t. G1 s t \<longrightarrow> G s t" and "\<And>s t. G2 s t \<longrightarrow> G s t"
    and "\<And>s t. R s t \<longrightarrow> R1 s t" and "\<And>s t. R s t \<longrightarrow> R2 s t"
    and "\<And>s t. G2 s t \<longrightarrow> R1 s t" and "\<And>s t. G1 s t \<longrightarrow> R2 s t" and "\<And>s. G s s"
  shows "sat \<Gamma> (EvtJoin S1 S2) (\<lambda>s. P1 s \<and> P2 s) R G (\<lambda>s. Q1 s \<and> Q2 s)"
  by (rule satI, unfold lifted_conj, rule EvtJoin_safe[OF satD[OF assms(1)] satD[OF assms(2)]])
    (use assms(3-9) in \<open>auto simp: lifting\<close>)

lemma RG_Iter:
  assumes "sat \<Gamma> S (\<lambda>s. P s \<and> b s) R G P" and "\<And>s. P s \<and> \<not> b s \<longrightarrow> Q s"
    and "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t" and "\<And>s. G s s"
  shows "sat \<Gamma> (iterate b S) P R G Q"
  unfolding iterate_def
  by (rule satI, erule EvtIter_safe, rule satD[OF assms(1)])
    (use assms(2,5) lifted_stable[of P R, OF assms(3)] lifted_stable[of Q R, OF assms(4)]
      in \<open>auto simp: lifting\<close>)

lemma RG_Conseq:
  assumes "sat \<Gamma> S P' R' G' Q'" and "\<And>s. P s \<longrightarrow> P' s" and "\<And>s t. R s t \<longrightarrow> R' s t"
    and "\<And>s t. G' s t \<longrightarrow> G s t" and "\<And>s. Q' s \<longrightarrow> Q s"
  shows "sat \<Gamma> S P R G Q"
  by (rule satI, rule safe_mono[OF satD[OF assms(1)]]) (use assms(2-5) in \<open>auto simp: lifting\<close>)

lemma RG_Exists: "(\<And>x. sat \<Gamma> S (P x) R G Q) \<Longrightarrow> sat \<Gamma> S (\<lambda>s. \<exists>x. P x s) R G Q"
  unfolding sat_def lifted_def by blast


subsection \<open>The parallel system\<close>

text \<open>The premises of the parallel rule are collected component by component, since each has its
  own type of indices.\<close>

definition "instance_fits \<Gamma> S x P R G \<longleftrightarrow>
  (if spec_exists x then
    sat \<Gamma> S (spec_pre x) (spec_rely x) (spec_guar x) (spec_post x) \<and> (\<forall>s. P s \<longrightarrow> spec_pre x s) \<and>
    (\<forall>s t. R s t \<longrightarrow> spec_rely x s t) \<and> (\<forall>s t. spec_guar x s t \<longrightarrow> G s t)
  else S = Fin)"

definition "components \<Gamma> Sys Sp P R G Qs \<longleftrightarrow>
  (\<forall>i. instance_fits \<Gamma> (Sys i) (Sp i) P R G) \<and>
  (\<forall>s. (\<forall>i. spec_exists (Sp i) \<longrightarrow> spec_post (Sp i) s) \<longrightarrow> Qs s)"

lemma components_instances:
  assumes "\<And>i. sat \<Gamma> (S i) (Pc i) (Rc i) (Gc i) (Qc i)" and "\<And>i s. C i \<and> P s \<longrightarrow> Pc i s"
    and "\<And>i s t. C i \<and> R s t \<longrightarrow> Rc i s t" and "\<And>i s t. C i \<and> Gc i s t \<longrightarrow> G s t"
  shows "components \<Gamma> (instances C S) (specs C Pc Rc Gc Qc) P R G (\<lambda>s. \<forall>i. C i \<longrightarrow> Qc i s)"
  using assms by (auto simp: components_def instance_fits_def instances_def specs_def)

lemma components_single:
  assumes "sat \<Gamma> S Pc Rc Gc Qc" and "\<And>s. C \<and> P s \<longrightarrow> Pc s"
    and "\<And>s t. C \<and> R s t \<longrightarrow> Rc s t" and "\<And>s t. C \<and> Gc s t \<longrightarrow> G s t"
  shows "components \<Gamma> (single C S) (specs (\<lambda>_. C) (\<lambda>_. Pc) (\<lambda>_. Rc) (\<lambda>_. Gc) (\<lambda>_. Qc)) P R G
    (\<lambda>s. C \<longrightarrow> Qc s)"
  using assms by (auto simp: components_def instance_fits_def single_def instances_def specs_def)

lemma components_beside:
  assumes "components \<Gamma> Sys1 Sp1 P R G Q1" and "components \<Gamma> Sys2 Sp2 P R G Q2"
  shows "components \<Gamma> (beside Sys1 Sys2) (beside Sp1 Sp2) P R G (\<lambda>s. Q1 s \<and> Q2 s)"
  using assms by (simp add: components_def beside_def split_sum_all)

lemma RG_ParEvtSys:
  assumes "components \<Gamma> Sys Sp P R G Qs" and "compatible Sp" and "\<And>s. Qs s \<longrightarrow> Q s"
  shows "par_sat \<Gamma> Sys P R G Q"
  unfolding par_sat_def
proof
  fix s
  assume s: "s \<in> lifted emb P"
  let ?K = "{i. spec_exists (Sp i)}"
  let ?R = "\<lambda>i. lifted2 emb (spec_rely (Sp i))" and ?G = "\<lambda>i. lifted2 emb (spec_guar (Sp i))"
  let ?Q = "\<lambda>i. lifted emb (spec_post (Sp i))"
  have fits: "instance_fits \<Gamma> (Sys i) (Sp i) P R G" for i
    using assms(1) by (simp add: components_def)
  have "par_safe \<Gamma> (contract emb) (lifted2 emb R) (lifted2 emb G) (\<Inter>i\<in>?K. ?Q i) Sys s"
  proof (rule Par_safe[where K = ?K and Rely = ?R and Guar = ?G and Post = ?Q])
    show "es_safe \<Gamma> (contract emb) (?R i) (?G i) (?Q i) (Sys i) s" if "i \<in> ?K" for i
      by (rule satD[where P = "spec_pre (Sp i)"])
        (use fits[of i] that s in \<open>auto simp: instance_fits_def lifting\<close>)
    show "Sys i = Fin" if "i \<notin> ?K" for i
      using fits[of i] that by (simp add: instance_fits_def)
    show "lifted2 emb R \<subseteq> ?R i" and "?G i \<subseteq> lifted2 emb G" if "i \<in> ?K" for i
      using fits[of i] that by (auto simp: instance_fits_def lifting)
    show "?G i \<subseteq> ?R j" if "i \<in> ?K" and "j \<in> ?K" and "i \<noteq> j" for i j
      using assms(2) that by (auto simp: compatible_def tolerated_by_def lifting)
  qed simp
  \<comment> \<open>Without any instance, the postconditions do not say that the state is an embedded one.\<close>
  then show "par_safe \<Gamma> (contract emb) (lifted2 emb R) (lifted2 emb G) (lifted emb Q) Sys s"
    by (rule safe_strengthen[where I = "range emb"])
      (use s assms(1,3) in \<open>auto simp: components_def stable_under_def lifting\<close>)
qed

lemma RG_Invariant:
  assumes "par_sat \<Gamma> Sys P R G' Q'" and init: "\<And>s. P s \<longrightarrow> I s"
    and env: "\<And>s t. I s \<and> R s t \<longrightarrow> I t" and steps: "\<And>s t. I s \<and> G' s t \<longrightarrow> I t"
    and "\<And>s t. I s \<and> G' s t \<longrightarrow> G s t" and "\<And>s. I s \<and> Q' s \<longrightarrow> Q s"
  shows "verified \<Gamma> Sys P R G Q I"
proof -
  note stable = lifted_stable[of I R, OF env] lifted_stable[of I G', OF steps]
  have start: "lifted emb P \<subseteq> lifted emb I"
    using init by (auto simp: lifting)
  have "par_valid \<Gamma> Sys (lifted emb P) (lifted2 emb R) (lifted2 emb G') (lifted emb Q')"
    using assms(1) by (simp add: par_sat_def par_safe_iff)
  then have "preserves \<Gamma> Sys (lifted emb P) (lifted2 emb R) (lifted emb I)"
    using start stable by (rule par_valid_preserves)
  moreover have "par_safe \<Gamma> (contract emb) (lifted2 emb R) (lifted2 emb G) (lifted emb Q) Sys s"
    if "s \<in> lifted emb P" for s
    using assms(1)[unfolded par_sat_def, rule_format, OF that] subsetD[OF start that] stable(1) order_refl
  proof (rule safe_strengthen)
    fix a x y
    assume "x \<in> lifted emb I" and step: "(x, y) \<in> lifted2 emb G' \<and> keeps (contract emb) (fst a) x y"
    then have "y \<in> lifted emb I" by (blast intro: stable_underD[OF stable(2)])
    moreover from \<open>x \<in> lifted emb I\<close> step assms(5) have "(x, y) \<in> lifted2 emb G"
      by (auto simp: lifting)
    ultimately show "y \<in> lifted emb I \<and> (x, y) \<in> lifted2 emb G \<and> keeps (contract emb) (fst a) x y"
      using step by blast
  qed (use assms(6) in \<open>auto simp: lifting\<close>)
  ultimately show ?thesis
    unfolding verified_def using par_safe_iff by blast
qed

lemma
  assumes "verified \<Gamma> Sys P R G Q I"
  shows verified_valid: "par_valid \<Gamma> Sys (lifted emb P) (lifted2 emb R) (lifted2 emb G) (lifted emb Q)"
    and verified_invariant: "preserves \<Gamma> Sys (lifted emb P) (lifted2 emb R) (lifted emb I)"
    and verified_contracts: "keeps_contracts \<Gamma> (contract emb) Sys (lifted emb P) (lifted2 emb R)"
    and verified_par_sat: "par_sat \<Gamma> Sys P R G Q"
  using assms by (simp_all add: verified_def par_sat_def par_safe_iff)

lemma preserves_mono: "preserves \<Gamma> Sys init rely I \<Longrightarrow> I \<subseteq> I' \<Longrightarrow> preserves \<Gamma> Sys init rely I'"
  unfolding preserves_def by blast

lemma verified_embedded:
  "verified \<Gamma> Sys P R G Q I \<Longrightarrow> preserves \<Gamma> Sys (lifted emb P) (lifted2 emb R) (range emb)"
  by (erule preserves_mono[OF verified_invariant]) (auto simp: lifting)

lemma verified_weaken:
  assumes "verified \<Gamma> Sys P R G Q I" and "\<And>s. I s \<longrightarrow> I' s"
  shows "verified \<Gamma> Sys P R G Q I'"
proof -
  have "lifted emb I \<subseteq> lifted emb I'"
    using assms(2) by (auto simp: lifting)
  with assms(1) show ?thesis by (auto simp: verified_def elim: preserves_mono)
qed

end

end
