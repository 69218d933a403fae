section \<open>What the export of a CSimpl model imports\<close>

theory Replay_CSimpl
  imports CSimpl_Adapter Replay
begin

notation CSimpl_Semantics.csimpl.Seq (infixr ";;" 60)

end
