section \<open>What the export of an IMP model with variants imports\<close>

theory Replay_Annotated_IMP
  imports Replay IMP_Variants
begin

notation IMP_Variants.annotated_com.Seq (infixr ";;" 60)

text \<open>A model may use this letter as a name. Merging theories would bring the notation back.\<close>

no_notation (ASCII) comp (infixl "o" 55)

declare [[record_codegen = false]]

end
