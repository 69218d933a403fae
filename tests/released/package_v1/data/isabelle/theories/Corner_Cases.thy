section \<open>Corner cases\<close>

theory Corner_Cases
  imports IMP_Rules CSimpl_Adapter
begin

text \<open>Behaviour that the paper leaves open, or that explains a check in the kernel.
  Nothing depends on this theory.\<close>

context PiCore
begin

lemma finished_first_operand_blocks: "\<not> es_step \<Gamma> (EvtSeq Fin S) s a S' t"
  by (auto elim: EvtSeqE)

lemma finished_loop_body_blocks: "s \<in> b \<Longrightarrow> \<not> es_step \<Gamma> (EvtIter b Fin) s a S' t"
  by (auto elim: EvtIterE)

lemma Fin_valid:
  assumes "pre \<subseteq> post" and "stable_under post rely"
  shows "es_valid \<Gamma> (Fin :: ('l, 's, 'prog) esys) pre rely guar post"
proof -
  from assms have "\<forall>s\<in>pre. es_safe \<Gamma> no_contract rely guar post (Fin :: ('l, 's, 'prog) esys) s"
    by (blast intro: Fin_safe)
  then show ?thesis
    unfolding es_valid_def safe_iff_valid[OF progressive_es_tran] ..
qed

text \<open>Without the complement in its exit premise, the rule for iteration would derive this.\<close>

lemma exit_needs_complement: "\<not> es_valid \<Gamma> (EvtIter {} S) UNIV UNIV UNIV {}"
proof -
  fix s :: 's
  have "[(EvtIter {} S, s), (Fin, s)] \<in> cpts_from (es_tran \<Gamma>) (EvtIter {} S, s) \<inter> assumption UNIV UNIV"
    by (auto simp: cpts_from_def assumption_def intro: EvtIterF)
  moreover have "[(EvtIter {} S, s), (Fin, s)] \<notin> commitment (es_tran \<Gamma>) {Fin} UNIV {}"
    by (simp add: commitment_def)
  ultimately show ?thesis unfolding es_valid_def valid_def by blast
qed

end

lemma imp_derives_nothing_when_finished: "\<not> imp_hoare \<Gamma> None pre rely guar post"
  by (simp add: imp_hoare_def)

lemma blocked_await_meets_anything:
  "imp_sat (com.Await {s. False} c) (\<lambda>_. True) R (\<lambda>_ _. False) (\<lambda>_. False)"
  by (rule imp_await_sat) auto

lemma self_call_blocks: "\<Gamma> p = Some (Call p) \<Longrightarrow> ((Call p, Normal s), (c, y)) \<notin> csimpl_step \<Gamma>"
  by (auto elim: csimpl_stepE)

text \<open>The judgement for a whole event rules out each way in which a CSimpl body can fail.\<close>

lemma failing_step_refutes:
  assumes "((c, Normal s), (Skip, y)) \<in> csimpl_tran \<Gamma>" and "y \<notin> range Normal" and "P s"
  shows "\<not> CSimpl.prog_sat \<Gamma> c P R G Q"
proof
  assume "CSimpl.prog_sat \<Gamma> c P R G Q"
  with assms(1,3) have "(Normal s, y) \<in> lifted2 Normal G"
    unfolding CSimpl.prog_sat_def by (blast intro: prog_safe_guar)
  with assms(2) show False by (auto simp: lifted2_iff)
qed

lemma
  assumes "P s"
  shows escape_refutes: "\<not> CSimpl.prog_sat \<Gamma> Throw P R G Q"
    and fault_refutes: "s \<notin> b \<Longrightarrow> \<not> CSimpl.prog_sat \<Gamma> (Guard fault b c) P R G Q"
    and stuck_refutes: "\<not> CSimpl.prog_sat \<Gamma> (Spec {}) P R G Q"
proof -
  note refute = failing_step_refutes[where P = P, OF _ _ assms]
  show "\<not> CSimpl.prog_sat \<Gamma> Throw P R G Q"
    by (rule refute[where y = "Abrupt s"]) (auto simp: csimpl_tran_def)
  show "\<not> CSimpl.prog_sat \<Gamma> (Guard fault b c) P R G Q" if "s \<notin> b"
    by (rule refute[where y = "Fault fault"]) (auto simp: csimpl_tran_def GuardFault that)
  show "\<not> CSimpl.prog_sat \<Gamma> (Spec {}) P R G Q"
    by (rule refute[where y = Stuck]) (auto simp: csimpl_tran_def intro: SpecStuck)
qed

end
