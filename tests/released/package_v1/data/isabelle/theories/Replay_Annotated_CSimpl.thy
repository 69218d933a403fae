section \<open>What the export of a CSimpl model with variants imports\<close>

theory Replay_Annotated_CSimpl
  imports Replay CSimpl_Variant_Rules
begin

notation CSimpl_Variants.annotated_csimpl.Seq (infixr ";;" 60)

text \<open>A model may use this letter as a name. Merging theories would bring the notation back.\<close>

no_notation (ASCII) comp (infixl "o" 55)

declare [[record_codegen = false]]

end
