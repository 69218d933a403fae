section \<open>What the export of an IMP model imports\<close>

theory Replay_IMP
  imports IMP_Rules Replay
begin

notation RG_Com.com.Seq (infixr ";;" 60)

end
