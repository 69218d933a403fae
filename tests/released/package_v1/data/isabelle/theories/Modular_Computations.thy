section \<open>Modular computations\<close>

theory Modular_Computations
  imports Event_Systems
begin

definition lift_seq_cpt ::
    "('l, 's, 'prog) esys \<Rightarrow> (('l, 's, 'prog) esys \<times> 's) list \<Rightarrow> (('l, 's, 'prog) esys \<times> 's) list"
  where "lift_seq_cpt Q = map (\<lambda>(S, s). (EvtSeq S Q, s))"

lemma lift_seq_cpt_simps [simp]:
  "lift_seq_cpt Q [] = []" "lift_seq_cpt Q ((S, s) # cs) = (EvtSeq S Q, s) # lift_seq_cpt Q cs"
  by (simp_all add: lift_seq_cpt_def)

context PiCore
begin

text \<open>The paper's rules, with two premises more: in \<open>CptsMSeq\<close> the left operand has not finished,
  and in \<open>CptsMIterTOne\<close> the body has not.\<close>

inductive_set cpts_mod :: "'env \<Rightarrow> (('l, 's, 'prog) esys \<times> 's) list set" for \<Gamma>
  where
    CptsMOne: "[(S, s)] \<in> cpts_mod \<Gamma>"
  | CptsMEnv: "(S, t) # cs \<in> cpts_mod \<Gamma> \<Longrightarrow> (S, s) # (S, t) # cs \<in> cpts_mod \<Gamma>"
  | CptsMTrgEvt: "((P, s), (Q, t)) \<in> ptran \<Gamma> \<Longrightarrow> Q \<noteq> fin_com \<Longrightarrow> (Triggered tag Q, t) # cs \<in> cpts_mod \<Gamma> \<Longrightarrow>
      (Triggered tag P, s) # (Triggered tag Q, t) # cs \<in> cpts_mod \<Gamma>"
  | CptsMTrgEvtFin: "((P, s), (fin_com, t)) \<in> ptran \<Gamma> \<Longrightarrow> (Fin, t) # cs \<in> cpts_mod \<Gamma> \<Longrightarrow>
      (Triggered tag P, s) # (Fin, t) # cs \<in> cpts_mod \<Gamma>"
  | CptsMBasicEvt: "(l, g, P) \<in> ev \<Longrightarrow> s \<in> g \<Longrightarrow> P \<noteq> fin_com \<Longrightarrow> (Triggered (Some l) P, s) # cs \<in> cpts_mod \<Gamma> \<Longrightarrow>
      (BasicEvt ev, s) # (Triggered (Some l) P, s) # cs \<in> cpts_mod \<Gamma>"
  | CptsMBasicEvtFin: "(l, g, fin_com) \<in> ev \<Longrightarrow> s \<in> g \<Longrightarrow> (Fin, s) # cs \<in> cpts_mod \<Gamma> \<Longrightarrow>
      (BasicEvt ev, s) # (Fin, s) # cs \<in> cpts_mod \<Gamma>"
  | CptsMAtomEvt: "(l, g, P) \<in> ev \<Longrightarrow> s \<in> g \<Longrightarrow> ((P, s), (fin_com, t)) \<in> (ptran \<Gamma>)\<^sup>* \<Longrightarrow>
      (Fin, t) # cs \<in> cpts_mod \<Gamma> \<Longrightarrow> (AtomEvt ev, s) # (Fin, t) # cs \<in> cpts_mod \<Gamma>"
  | CptsMSeq: "es_step \<Gamma> S1 s a S1' t \<Longrightarrow> S1' \<noteq> Fin \<Longrightarrow> (EvtSeq S1' S2, t) # cs \<in> cpts_mod \<Gamma> \<Longrightarrow>
      (EvtSeq S1 S2, s) # (EvtSeq S1' S2, t) # cs \<in> cpts_mod \<Gamma>"
  | CptsMSeqFin: "es_step \<Gamma> S1 s a Fin t \<Longrightarrow> (S2, t) # cs \<in> cpts_mod \<Gamma> \<Longrightarrow>
      (EvtSeq S1 S2, s) # (S2, t) # cs \<in> cpts_mod \<Gamma>"
  | CptsMChc1: "es_step \<Gamma> S1 s a S' t \<Longrightarrow> (S', t) # cs \<in> cpts_mod \<Gamma> \<Longrightarrow>
      (EvtChoice S1 S2, s) # (S', t) # cs \<in> cpts_mod \<Gamma>"
  | CptsMChc2: "es_step \<Gamma> S2 s a S' t \<Longrightarrow> (S', t) # cs \<in> cpts_mod \<Gamma> \<Longrightarrow>
      (EvtChoice S1 S2, s) # (S', t) # cs \<in> cpts_mod \<Gamma>"
  | CptsMJoin1: "es_step \<Gamma> S1 s a S1' t \<Longrightarrow> (EvtJoin S1' S2, t) # cs \<in> cpts_mod \<Gamma> \<Longrightarrow>
      (EvtJoin S1 S2, s) # (EvtJoin S1' S2, t) # cs \<in> cpts_mod \<Gamma>"
  | CptsMJoin2: "es_step \<Gamma> S2 s a S2' t \<Longrightarrow> (EvtJoin S1 S2', t) # cs \<in> cpts_mod \<Gamma> \<Longrightarrow>
      (EvtJoin S1 S2, s) # (EvtJoin S1 S2', t) # cs \<in> cpts_mod \<Gamma>"
  | CptsMJoinFin: "(Fin, s) # cs \<in> cpts_mod \<Gamma> \<Longrightarrow> (EvtJoin Fin Fin, s) # (Fin, s) # cs \<in> cpts_mod \<Gamma>"
  | CptsMIterF: "s \<notin> b \<Longrightarrow> (Fin, s) # cs \<in> cpts_mod \<Gamma> \<Longrightarrow> (EvtIter b S, s) # (Fin, s) # cs \<in> cpts_mod \<Gamma>"
  | CptsMIterTOne: "s \<in> b \<Longrightarrow> (S, s) # cs \<in> cpts_mod \<Gamma> \<Longrightarrow> fst (last ((S, s) # cs)) \<noteq> Fin \<Longrightarrow>
      (EvtIter b S, s) # lift_seq_cpt (EvtIter b S) ((S, s) # cs) \<in> cpts_mod \<Gamma>"
  | CptsMIterTMore: "s \<in> b \<Longrightarrow> (S, s) # cs \<in> cpts_mod \<Gamma> \<Longrightarrow> (last ((S, s) # cs), (Fin, t)) \<in> es_tran \<Gamma> \<Longrightarrow>
      (EvtIter b S, t) # cs' \<in> cpts_mod \<Gamma> \<Longrightarrow>
      (EvtIter b S, s) # lift_seq_cpt (EvtIter b S) ((S, s) # cs) @ (EvtIter b S, t) # cs' \<in> cpts_mod \<Gamma>"

lemma unfinished_before:
  "x # cs \<in> cpts (es_tran \<Gamma>) \<Longrightarrow> fst (last (x # cs)) \<noteq> Fin \<Longrightarrow> fst x \<noteq> Fin"
proof (induction cs arbitrary: x)
  case (Cons y cs)
  then have "fst y \<noteq> Fin" and "fst x = fst y \<or> (x, y) \<in> es_tran \<Gamma>"
    using Cons.IH[of y] by (simp_all del: last.simps add: last_ConsR)
  then show ?case by (cases x; cases y) auto
qed simp

lemma lift_in_cpts:
  assumes "x # cs \<in> cpts (es_tran \<Gamma>)" and "fst (last (x # cs)) \<noteq> Fin"
    and "lift_seq_cpt Q [last (x # cs)] @ rest \<in> cpts (es_tran \<Gamma>)"
  shows "lift_seq_cpt Q (x # cs) @ rest \<in> cpts (es_tran \<Gamma>)"
  using assms
proof (induction cs arbitrary: x)
  case (Cons y cs)
  from Cons.prems have "y # cs \<in> cpts (es_tran \<Gamma>)" "fst (last (y # cs)) \<noteq> Fin"
    and "lift_seq_cpt Q [last (y # cs)] @ rest \<in> cpts (es_tran \<Gamma>)"
    and move: "fst x = fst y \<or> (x, y) \<in> es_tran \<Gamma>"
    by (simp_all del: last.simps add: last_ConsR)
  then have "fst y \<noteq> Fin" and "lift_seq_cpt Q (y # cs) @ rest \<in> cpts (es_tran \<Gamma>)"
    using unfinished_before Cons.IH by blast+
  with move show ?case by (cases x; cases y) (auto intro: es_step.EvtSeq)
qed simp

lemma iteration_in_cpts:
  assumes "s \<in> b" and body: "(S, s) # cs \<in> cpts (es_tran \<Gamma>)" "fst (last ((S, s) # cs)) \<noteq> Fin"
    and "lift_seq_cpt (EvtIter b S) [last ((S, s) # cs)] @ rest \<in> cpts (es_tran \<Gamma>)"
  shows "(EvtIter b S, s) # lift_seq_cpt (EvtIter b S) ((S, s) # cs) @ rest \<in> cpts (es_tran \<Gamma>)"
  using \<open>s \<in> b\<close> unfinished_before[OF body] lift_in_cpts[OF body assms(4)] by (auto intro: EvtIterT)

lemma modular_is_linear: "cs \<in> cpts_mod \<Gamma> \<Longrightarrow> cs \<in> cpts (es_tran \<Gamma>)"
proof (induction rule: cpts_mod.induct)
  case (CptsMIterTOne s b S cs)
  then show ?case
    using iteration_in_cpts[of s b S cs \<Gamma> "[]"] by (simp add: lift_seq_cpt_def del: last.simps)
next
  case (CptsMIterTMore s b S cs t cs')
  then obtain S' s' a where "last ((S, s) # cs) = (S', s')" and "es_step \<Gamma> S' s' a Fin t"
    by (cases "last ((S, s) # cs)") (auto simp del: last.simps)
  with CptsMIterTMore show ?case
    by (intro iteration_in_cpts) (auto simp del: last.simps intro: EvtSeqFin)
qed (auto intro: es_step.intros)

lemma split_EvtSeq:
  assumes "(EvtSeq S Q, s) # cs \<in> cpts (es_tran \<Gamma>)" and "S \<noteq> Fin"
  shows "\<exists>xs rest. cs = lift_seq_cpt Q xs @ rest \<and> (S, s) # xs \<in> cpts (es_tran \<Gamma>) \<and>
    (rest = [] \<and> fst (last ((S, s) # xs)) \<noteq> Fin \<or>
     (\<exists>t cs'. rest = (Q, t) # cs' \<and> (last ((S, s) # xs), (Fin, t)) \<in> es_tran \<Gamma> \<and> rest \<in> cpts (es_tran \<Gamma>)))"
    (is "\<exists>xs rest. ?split S s cs xs rest")
  using assms
proof (induction cs arbitrary: S s)
  case Nil
  then have "?split S s [] [] []" by simp
  then show ?case by blast
next
  case (Cons y cs)
  from Cons.prems consider
      (inside) S' t where "y = (EvtSeq S' Q, t)" "S' \<noteq> Fin" "S = S' \<or> ((S, s), (S', t)) \<in> es_tran \<Gamma>"
    | (leaves) t where "y = (Q, t)" "((S, s), (Fin, t)) \<in> es_tran \<Gamma>"
    by (cases y) (auto elim!: EvtSeqE)
  then show ?case
  proof cases
    case inside
    with Cons.prems(1) have "(EvtSeq S' Q, t) # cs \<in> cpts (es_tran \<Gamma>)" by simp
    from Cons.IH[OF this \<open>S' \<noteq> Fin\<close>] obtain xs rest where "?split S' t cs xs rest" by blast
    with inside have "?split S s (y # cs) ((S', t) # xs) rest"
      by (simp del: last.simps add: last_ConsR)
    then show ?thesis by blast
  next
    case leaves
    with Cons.prems have "?split S s (y # cs) [] (y # cs)" by simp
    then show ?thesis by blast
  qed
qed

lemma linear_is_modular: "cs \<in> cpts (es_tran \<Gamma>) \<Longrightarrow> cs \<in> cpts_mod \<Gamma>"
proof (induction cs rule: length_induct)
  case (1 cs)
  then have IH: "xs \<in> cpts_mod \<Gamma>" if "xs \<in> cpts (es_tran \<Gamma>)" and "length xs < length cs"
    for xs :: "(('a, 's, 'prog) esys \<times> 's) list"
    using that by blast
  from \<open>cs \<in> cpts (es_tran \<Gamma>)\<close> show ?case
  proof cases
    case (CptsEnv S t later s)
    then have "(S, t) # later \<in> cpts_mod \<Gamma>" by (intro IH) auto
    with CptsEnv(1) show ?thesis by (simp add: CptsMEnv)
  next
    case (CptsAct S s S' t later)
    then have tail: "(S', t) # later \<in> cpts_mod \<Gamma>" by (intro IH) auto
    from CptsAct obtain a where "es_step \<Gamma> S s a S' t" by auto
    then show ?thesis
    proof cases
      case (EvtIterT b body)
      with CptsAct(3) have "(EvtSeq body (EvtIter b body), s) # later \<in> cpts (es_tran \<Gamma>)" by simp
      from split_EvtSeq[OF this \<open>body \<noteq> Fin\<close>] obtain xs rest
        where later: "later = lift_seq_cpt S xs @ rest" and "(body, s) # xs \<in> cpts (es_tran \<Gamma>)"
          and rest: "rest = [] \<and> fst (last ((body, s) # xs)) \<noteq> Fin \<or>
            (\<exists>t cs'. rest = (S, t) # cs' \<and> (last ((body, s) # xs), (Fin, t)) \<in> es_tran \<Gamma> \<and>
              rest \<in> cpts (es_tran \<Gamma>))"
        unfolding \<open>S = EvtIter b body\<close> by blast
      with CptsAct(1) have first: "(body, s) # xs \<in> cpts_mod \<Gamma>"
        and "rest \<in> cpts (es_tran \<Gamma>) \<Longrightarrow> rest \<in> cpts_mod \<Gamma>"
        by (auto simp: lift_seq_cpt_def intro!: IH simp del: last.simps)
      with rest CptsMIterTOne[OF \<open>s \<in> b\<close> first] CptsMIterTMore[OF \<open>s \<in> b\<close> first]
      show ?thesis by (auto simp: CptsAct(1) EvtIterT later simp del: last.simps)
    qed (use tail in \<open>auto simp: CptsAct(1) intro: cpts_mod.intros\<close>)
  qed (simp add: CptsMOne)
qed

theorem linear_eq_modular: "cpts (es_tran \<Gamma>) = cpts_mod \<Gamma>"
  using linear_is_modular modular_is_linear by blast

end

end
