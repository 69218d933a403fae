section \<open>Event systems and their semantics\<close>

theory Event_Systems
  imports Computations
begin

text \<open>An event is the set of its instances: label, guard and body. A triggered event remembers its
  label, which no premise of the semantics reads; it only names the step that finishes the event.\<close>

datatype ('l, 's, 'prog) esys =
    BasicEvt "('l \<times> 's set \<times> 'prog) set"
  | AtomEvt "('l \<times> 's set \<times> 'prog) set"
  | Triggered "'l option" 'prog
  | EvtSeq "('l, 's, 'prog) esys" "('l, 's, 'prog) esys"
  | EvtChoice "('l, 's, 'prog) esys" "('l, 's, 'prog) esys"
  | EvtJoin "('l, 's, 'prog) esys" "('l, 's, 'prog) esys"
  | EvtIter "'s set" "('l, 's, 'prog) esys"

datatype 'l action = Internal | Starts 'l | Finishes 'l | Whole 'l

text \<open>A contract gives each label a precondition and a postcondition.\<close>

type_synonym ('l, 's) contract = "'l \<Rightarrow> 's set \<times> 's set"

fun keeps :: "('l, 's) contract \<Rightarrow> 'l action \<Rightarrow> 's \<Rightarrow> 's \<Rightarrow> bool"
  where
    "keeps C Internal s t \<longleftrightarrow> True"
  | "keeps C (Starts l) s t \<longleftrightarrow> s \<in> fst (C l)"
  | "keeps C (Finishes l) s t \<longleftrightarrow> t \<in> snd (C l)"
  | "keeps C (Whole l) s t \<longleftrightarrow> s \<in> fst (C l) \<and> t \<in> snd (C l)"

text \<open>The rely-guarantee interface: the paper's four parameters and four assumptions.\<close>

locale PiCore =
  fixes fin_com :: 'prog
    and ptran :: "'env \<Rightarrow> ('prog, 's) transitions"
    and prog_validity :: "'env \<Rightarrow> 'prog \<Rightarrow> 's set \<Rightarrow> 's rel \<Rightarrow> 's rel \<Rightarrow> 's set \<Rightarrow> bool"
    and rghoare_p :: "'env \<Rightarrow> 'prog \<Rightarrow> 's set \<Rightarrow> 's rel \<Rightarrow> 's rel \<Rightarrow> 's set \<Rightarrow> bool"
  assumes none_no_tran: "((fin_com, s), (P, t)) \<notin> ptran \<Gamma>"
    and ptran_neq: "((P, s), (P, t)) \<notin> ptran \<Gamma>"
    and prog_validity_def: "prog_validity \<Gamma> P pre rely guar post \<Longrightarrow>
      \<forall>s. cpts_from (ptran \<Gamma>) (P, s) \<inter> assumption pre rely \<subseteq> commitment (ptran \<Gamma>) {fin_com} guar post"
    and rgsound_p: "rghoare_p \<Gamma> P pre rely guar post \<Longrightarrow> prog_validity \<Gamma> P pre rely guar post"
begin

abbreviation Fin :: "('l, 's, 'prog) esys"
  where "Fin \<equiv> Triggered None fin_com"

inductive es_step :: "'env \<Rightarrow> (('l, 's, 'prog) esys, 's, 'l action) steps" for \<Gamma>
  where
    BasicEvt: "(l, g, P) \<in> ev \<Longrightarrow> s \<in> g \<Longrightarrow> P \<noteq> fin_com \<Longrightarrow>
      es_step \<Gamma> (BasicEvt ev) s (Starts l) (Triggered (Some l) P) s"
  | BasicEvtFin: "(l, g, fin_com) \<in> ev \<Longrightarrow> s \<in> g \<Longrightarrow> es_step \<Gamma> (BasicEvt ev) s (Whole l) Fin s"
  | AtomEvt: "(l, g, P) \<in> ev \<Longrightarrow> s \<in> g \<Longrightarrow> ((P, s), (fin_com, t)) \<in> (ptran \<Gamma>)\<^sup>* \<Longrightarrow>
      es_step \<Gamma> (AtomEvt ev) s (Whole l) Fin t"
  | TriggeredEvt: "((P, s), (Q, t)) \<in> ptran \<Gamma> \<Longrightarrow> Q \<noteq> fin_com \<Longrightarrow>
      es_step \<Gamma> (Triggered tag P) s Internal (Triggered tag Q) t"
  | TriggeredEvtFin: "((P, s), (fin_com, t)) \<in> ptran \<Gamma> \<Longrightarrow>
      es_step \<Gamma> (Triggered tag P) s (case_option Internal Finishes tag) Fin t"
  | EvtSeq: "es_step \<Gamma> S1 s a S1' t \<Longrightarrow> S1' \<noteq> Fin \<Longrightarrow> es_step \<Gamma> (EvtSeq S1 S2) s a (EvtSeq S1' S2) t"
  | EvtSeqFin: "es_step \<Gamma> S1 s a Fin t \<Longrightarrow> es_step \<Gamma> (EvtSeq S1 S2) s a S2 t"
  | EvtChoice1: "es_step \<Gamma> S1 s a S' t \<Longrightarrow> es_step \<Gamma> (EvtChoice S1 S2) s a S' t"
  | EvtChoice2: "es_step \<Gamma> S2 s a S' t \<Longrightarrow> es_step \<Gamma> (EvtChoice S1 S2) s a S' t"
  | EvtJoin1: "es_step \<Gamma> S1 s a S1' t \<Longrightarrow> es_step \<Gamma> (EvtJoin S1 S2) s a (EvtJoin S1' S2) t"
  | EvtJoin2: "es_step \<Gamma> S2 s a S2' t \<Longrightarrow> es_step \<Gamma> (EvtJoin S1 S2) s a (EvtJoin S1 S2') t"
  | EvtJoinFin: "es_step \<Gamma> (EvtJoin Fin Fin) s Internal Fin s"
  | EvtIterT: "s \<in> b \<Longrightarrow> S \<noteq> Fin \<Longrightarrow> es_step \<Gamma> (EvtIter b S) s Internal (EvtSeq S (EvtIter b S)) s"
  | EvtIterF: "s \<notin> b \<Longrightarrow> es_step \<Gamma> (EvtIter b S) s Internal Fin s"

inductive par_step :: "'env \<Rightarrow> ('k \<Rightarrow> ('l, 's, 'prog) esys, 's, 'l action \<times> 'k) steps" for \<Gamma>
  where Par: "es_step \<Gamma> (Sys k) s a S t \<Longrightarrow> par_step \<Gamma> Sys s (a, k) (Sys(k := S)) t"

inductive_cases BasicEvtE [consumes 1]: "es_step \<Gamma> (BasicEvt ev) s a S' t"
  and AtomEvtE [consumes 1]: "es_step \<Gamma> (AtomEvt ev) s a S' t"
  and TriggeredE [consumes 1]: "es_step \<Gamma> (Triggered tag P) s a S' t"
  and EvtSeqE [consumes 1]: "es_step \<Gamma> (EvtSeq S1 S2) s a S' t"
  and EvtChoiceE [consumes 1]: "es_step \<Gamma> (EvtChoice S1 S2) s a S' t"
  and EvtJoinE [consumes 1]: "es_step \<Gamma> (EvtJoin S1 S2) s a S' t"
  and EvtIterE [consumes 1]: "es_step \<Gamma> (EvtIter b S) s a S' t"

lemma Fin_no_step [simp]: "\<not> es_step \<Gamma> Fin s a S t"
  by (auto elim: TriggeredE simp: none_no_tran)


subsection \<open>Validity\<close>

abbreviation es_tran :: "'env \<Rightarrow> (('l, 's, 'prog) esys, 's) transitions"
  where "es_tran \<Gamma> \<equiv> unlabelled (es_step \<Gamma>)"

abbreviation par_tran :: "'env \<Rightarrow> ('k \<Rightarrow> ('l, 's, 'prog) esys, 's) transitions"
  where "par_tran \<Gamma> \<equiv> unlabelled (par_step \<Gamma>)"

definition es_valid :: "'env \<Rightarrow> ('l, 's, 'prog) esys \<Rightarrow> 's set \<Rightarrow> 's rel \<Rightarrow> 's rel \<Rightarrow> 's set \<Rightarrow> bool"
  where "es_valid \<Gamma> = valid (es_tran \<Gamma>) {Fin}"

text \<open>A parallel system has finished when all its components have.\<close>

definition par_valid ::
    "'env \<Rightarrow> ('k \<Rightarrow> ('l, 's, 'prog) esys) \<Rightarrow> 's set \<Rightarrow> 's rel \<Rightarrow> 's rel \<Rightarrow> 's set \<Rightarrow> bool"
  where "par_valid \<Gamma> = valid (par_tran \<Gamma>) {\<lambda>_. Fin}"

definition preserves :: "'env \<Rightarrow> ('k \<Rightarrow> ('l, 's, 'prog) esys) \<Rightarrow> 's set \<Rightarrow> 's rel \<Rightarrow> 's set \<Rightarrow> bool"
  where "preserves \<Gamma> Sys init rely I \<longleftrightarrow>
    (\<forall>cs\<in>computations (par_tran \<Gamma>) Sys init rely. snd ` set cs \<subseteq> I)"

definition keeps_contracts ::
    "'env \<Rightarrow> ('l, 's) contract \<Rightarrow> ('k \<Rightarrow> ('l, 's, 'prog) esys) \<Rightarrow> 's set \<Rightarrow> 's rel \<Rightarrow> bool"
  where "keeps_contracts \<Gamma> C Sys init rely \<longleftrightarrow>
    (\<forall>cs\<in>computations (par_tran \<Gamma>) Sys init rely. every_step (par_step \<Gamma>) (\<lambda>a. keeps C (fst a)) cs)"


subsection \<open>Every step changes the system\<close>

lemma step_to_choice_smaller:
  "es_step \<Gamma> S s a S' t \<Longrightarrow> S' = EvtChoice S1 S2 \<Longrightarrow> size S' < size S"
  by (induction rule: es_step.induct) auto

lemma es_step_changes: "es_step \<Gamma> S s a S' t \<Longrightarrow> S' \<noteq> S"
proof (induction rule: es_step.induct)
  case (EvtChoice1 S1 s a S' t S2)
  then show ?case using step_to_choice_smaller[OF EvtChoice1.hyps, of S1 S2] by auto
next
  case (EvtChoice2 S2 s a S' t S1)
  then show ?case using step_to_choice_smaller[OF EvtChoice2.hyps, of S1 S2] by auto
qed (auto simp: ptran_neq none_no_tran)

lemma progressive_ptran: "progressive (ptran \<Gamma>)"
  by (simp add: progressive_def ptran_neq)

theorem progressive_es_tran: "progressive (es_tran \<Gamma>)"
  by (auto simp: progressive_def dest: es_step_changes)

theorem progressive_par_tran: "progressive (par_tran \<Gamma> :: ('k \<Rightarrow> ('l, 's, 'prog) esys, 's) transitions)"
proof -
  have "Sys' \<noteq> Sys" if "par_step \<Gamma> Sys s a Sys' t" for Sys Sys' :: "'k \<Rightarrow> ('l, 's, 'prog) esys" and s a t
    using that by cases (auto simp: fun_upd_idem_iff dest: es_step_changes)
  then show ?thesis
    unfolding progressive_def unlabelled_iff by blast
qed

end

end
