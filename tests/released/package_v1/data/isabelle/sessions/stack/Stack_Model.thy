theory Stack_Model
  imports "PiCert.Replay_Annotated_IMP"
begin

text \<open>Exported by picert from the statement with the SHA-256 digest
  1407b1202cab0d4618efa06f785505a98f20d2d05a9f1db3e887312196e52407.\<close>

section \<open>Types\<close>

datatype (plugins only:) (dead 'Thread) Entry = Entry (owner: "'Thread") (weight: "int")

datatype (plugins only:) Phase = Idle | Busy

record 'Thread state =
  entries :: "'Thread Entry list"
  ticks :: "int"
  phase :: "'Thread \<Rightarrow> Phase"
  spins :: "'Thread \<Rightarrow> int"

type_synonym 'Thread program = "'Thread state annotated_com"

type_synonym 'Thread event_system = "('Thread state label, 'Thread state option, 'Thread program option) esys"

section \<open>Constants and definitions\<close>

locale Stack_signature =
  fixes Thread :: "'Thread itself"
    and limit :: "int"
begin

definition twice :: "int \<Rightarrow> int" where
  "twice k = recurse (\<lambda>k. 0) (\<lambda>k previous. previous + 2) k" for k

lemma twice_equation: "twice k = (if k \<le> 0 then 0 else twice (k - 1) + 2)" for k
  unfolding twice_def by (rule recurse_unfold[where at = "\<lambda>previous. previous"])

section \<open>Programs\<close>

definition put :: "'Thread \<Rightarrow> 'Thread event_system" where
  "put t =
     Annotated_IMP.atomic_event
       ''put''
       (\<lambda>(weight\<^sub>2 :: int) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(weight\<^sub>2 :: int) s.
          int (length (entries s)) \<le> limit) \<comment> \<open>post\<close>
       (\<lambda>(weight\<^sub>2 :: int) s. int (length (entries s)) < limit) \<comment> \<open>guard\<close>
       (\<lambda>(weight\<^sub>2 :: int).
          Some
            (Basic (\<lambda>s. s\<lparr>entries := entries s @ [Entry t weight\<^sub>2]\<rparr>);;
             Basic (\<lambda>s. s\<lparr>ticks := ticks s + twice weight\<^sub>2\<rparr>)))" for t

definition spin :: "'Thread \<Rightarrow> 'Thread event_system" where
  "spin t =
     Annotated_IMP.atomic_event
       ''spin''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit).
          Some
            (Basic (\<lambda>s. s\<lparr>spins := (spins s)(t := 3)\<rparr>);;
             WhileDecreases
               {s. 0 < spins s t}
               (\<lambda>s. spins s t)
               (Basic
                  (\<lambda>s.
                     s\<lparr>spins := (spins s)(t := spins s t - 1),
                      phase := (phase s)(t := Busy)\<rparr>))))" for t

definition worker :: "'Thread \<Rightarrow> 'Thread event_system" where
  "worker t = Annotated_IMP.iterate (\<lambda>s. True) (put t \<triangleright> spin t)" for t

definition annotated_system :: "'Thread \<Rightarrow> 'Thread event_system" where
  "annotated_system = Annotated_IMP.instances (\<lambda>t :: 'Thread. True) worker"

text \<open>The real system is the same without the variants.\<close>

definition system :: "'Thread \<Rightarrow> ('Thread state label, 'Thread state, 'Thread state com option) esys" where
  "system = Annotated_IMP.erased_system annotated_system"

section \<open>Claims\<close>

definition init :: "'Thread state \<Rightarrow> bool" where
  "init s \<longleftrightarrow> entries s = [] \<and> ticks s = 0"

definition environment :: "'Thread state \<Rightarrow> 'Thread state \<Rightarrow> bool" where
  "environment s s' \<longleftrightarrow>
     ticks s < ticks s' \<and> (entries s' = entries s \<and> phase s' = phase s \<and> spins s' = spins s)"

definition bounded :: "'Thread state \<Rightarrow> bool" where
  "bounded s \<longleftrightarrow> int (length (entries s)) \<le> limit"

definition guarantee :: "'Thread state \<Rightarrow> 'Thread state \<Rightarrow> bool" where
  "guarantee s s' \<longleftrightarrow> ticks s \<le> ticks s'"

definition unchanged :: "'Thread state \<Rightarrow> 'Thread state \<Rightarrow> bool" where
  "unchanged s s' \<longleftrightarrow>
     entries s' = entries s \<and> ticks s' = ticks s \<and> phase s' = phase s \<and> spins s' = spins s"

definition final :: "'Thread state \<Rightarrow> bool" where "final s \<longleftrightarrow> True"

lemmas model_definitions = put_def spin_def worker_def annotated_system_def system_def init_def
  environment_def bounded_def guarantee_def unchanged_def final_def

end

section \<open>Assumptions\<close>

locale Stack = Stack_signature Thread limit
  for Thread :: "'Thread itself"
    and limit :: "int" +
  assumes assumptions:
    "0 < limit"

section \<open>The proof\<close>

certificate_file "proof/1.txt"
replay_certificate (in Stack_signature)

section \<open>Theorems\<close>

context Stack
begin

theorem validity:
  "IMP.par_valid
     ()
     system
     {s. init s}
     {(s, s'). environment s s'}
     {(s, s'). guarantee s s' \<or> unchanged s s'}
     {s. final s}"
  using assumptions unfolding model_definitions by (replayed certified_validity)

theorem bounded_invariant: "IMP.preserves () system {s. init s} {(s, s'). environment s s'} {s. bounded s}"
  using assumptions unfolding model_definitions by (replayed certified_bounded_invariant)

theorem contracts: "IMP.keeps_contracts () (contract id) system {s. init s} {(s, s'). environment s s'}"
  using assumptions unfolding model_definitions by (replayed certified_contracts)

theorem variants: "Annotated_IMP.variants_hold () system () annotated_system init environment"
  using assumptions unfolding model_definitions by (replayed certified_variants)

end

section \<open>The witness\<close>

text \<open>The assumptions and the precondition can hold together, so the theorems are not vacuous.\<close>

datatype (plugins only:) Thread_witness = Thread1

interpretation witness: Stack "TYPE(Thread_witness)"
  "(1 :: int)"
  by unfold_locales (witnessed Stack_signature.certified_witness_assumptions Thread1)

theorem init_satisfiable: "\<exists>s :: Thread_witness state. witness.init s"
  using witness.assumptions unfolding witness.model_definitions
  by (witnessed Stack_signature.certified_init_satisfiable Thread1)

check_no_oracles Stack.validity Stack.bounded_invariant Stack.contracts Stack.variants init_satisfiable
  witness.validity

end
