theory Stack_Model
  imports "PiCert.Replay_IMP"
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

type_synonym 'Thread program = "'Thread state com"

type_synonym 'Thread event_system = "('Thread state label, 'Thread state, 'Thread program option) esys"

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

definition spin_iteration :: "'Thread \<Rightarrow> 'Thread program" where
  "spin_iteration t =
     Basic
       (\<lambda>s. s\<lparr>spins := (spins s)(t := spins s t - 1), phase := (phase s)(t := Busy)\<rparr>)" for t

definition spin_block :: "'Thread \<Rightarrow> 'Thread program" where
  "spin_block t =
     Basic (\<lambda>s. s\<lparr>spins := (spins s)(t := 3)\<rparr>);;
     While {s. 0 < spins s t} (spin_iteration t)" for t

definition put :: "'Thread \<Rightarrow> 'Thread event_system" where
  "put t =
     IMP.atomic_event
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
     IMP.atomic_event
       ''spin''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (spin_block t))" for t

definition worker :: "'Thread \<Rightarrow> 'Thread event_system" where
  "worker t = IMP.iterate (\<lambda>s. True) (put t \<triangleright> spin t)" for t

definition system :: "'Thread \<Rightarrow> 'Thread event_system" where
  "system = IMP.instances (\<lambda>t :: 'Thread. True) worker"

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

lemmas model_definitions = spin_iteration_def spin_block_def put_def spin_def worker_def system_def init_def
  environment_def bounded_def guarantee_def unchanged_def final_def

end

section \<open>Assumptions\<close>

locale Stack = Stack_signature Thread limit
  for Thread :: "'Thread itself"
    and limit :: "int" +
  assumes assumptions:
    "0 < limit"

section \<open>The proof\<close>

text \<open>The proof's own definitions. Only theorems about single commands mention them.\<close>

context Stack_signature
begin

definition invariant'0 :: "'Thread Entry list \<Rightarrow> bool" where
  "invariant'0 entries\<^sub>2 \<longleftrightarrow> int (length entries\<^sub>2) \<le> limit" for entries\<^sub>2

definition invariants'1 :: "'Thread Entry list \<Rightarrow> bool" where
  "invariants'1 entries\<^sub>2 \<longleftrightarrow> invariant'0 entries\<^sub>2" for entries\<^sub>2

definition post'6 :: "'Thread Entry list \<Rightarrow> bool" where
  "post'6 entries\<^sub>2 \<longleftrightarrow> int (length entries\<^sub>2) \<le> limit" for entries\<^sub>2

definition init'5 :: "'Thread Entry list \<Rightarrow> int \<Rightarrow> bool" where
  "init'5 entries\<^sub>2 ticks\<^sub>2 \<longleftrightarrow> entries\<^sub>2 = [] \<and> ticks\<^sub>2 = 0" for entries\<^sub>2 ticks\<^sub>2

end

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

section \<open>Procedures, loops and atomic blocks\<close>

text \<open>Each holds under the precondition and the rely that the proof has at that command.\<close>

context Stack
begin

theorem spin_loop_bounded:
  "\<forall>(t :: 'Thread) (entries\<^sub>2 :: 'Thread Entry list) (ticks\<^sub>2 :: int)
     (entries\<^sub>3 :: 'Thread Entry list) (ticks\<^sub>3 :: int) (entries\<^sub>4 :: 'Thread Entry list)
     (ticks\<^sub>4 :: int) (weight\<^sub>2 :: int) (entries\<^sub>5 :: 'Thread Entry list)
     (ticks\<^sub>5 :: int) (entries\<^sub>6 :: 'Thread Entry list) (ticks\<^sub>6 :: int)
     (phase\<^sub>2 :: 'Thread \<Rightarrow> Phase) (phase\<^sub>3 :: 'Thread \<Rightarrow> Phase)
     (spins\<^sub>2 :: 'Thread \<Rightarrow> int) (spins\<^sub>3 :: 'Thread \<Rightarrow> int)
     (spins\<^sub>4 :: 'Thread \<Rightarrow> int) (phase\<^sub>4 :: 'Thread \<Rightarrow> Phase)
     (spins\<^sub>5 :: 'Thread \<Rightarrow> int).
     imp_descends
       (\<lambda>s. 0 < spins s t)
       (\<lambda>s. spins s t)
       (spin_iteration t)
       (\<lambda>s.
          (((True \<and> True) \<and>
            (init'5 entries\<^sub>2 ticks\<^sub>2 \<and> invariants'1 entries\<^sub>2)) \<and>
           (invariants'1 entries\<^sub>3 \<and>
            int (length entries\<^sub>3) < limit \<and>
            entries\<^sub>4 = entries\<^sub>3 \<and>
            ticks\<^sub>4 = ticks\<^sub>3 \<and>
            entries\<^sub>5 = entries\<^sub>4 @ [Entry t weight\<^sub>2] \<and>
            ticks\<^sub>5 = ticks\<^sub>4 + twice weight\<^sub>2 \<and>
            post'6 entries\<^sub>5 \<and>
            invariants'1 entries\<^sub>5)) \<and>
          (invariants'1 (entries s) \<and>
           (entries s = entries\<^sub>6 \<and>
            ticks s = ticks\<^sub>6 \<and>
            phase\<^sub>2 = phase\<^sub>3 \<and>
            spins\<^sub>2 = spins\<^sub>3)) \<and>
          phase\<^sub>4 = phase\<^sub>2 \<and>
          spins\<^sub>4 = spins\<^sub>2 \<and>
          spins\<^sub>5 = spins\<^sub>4(t := 3) \<and>
          (\<forall>t\<^sub>2 :: 'Thread.
             True \<and> t \<noteq> t\<^sub>2 \<longrightarrow> spins s t\<^sub>2 = spins\<^sub>5 t\<^sub>2))
       (\<lambda>s s'. False)"
  using assumptions unfolding model_definitions by (replayed certified_spin_loop_bounded)

theorem spin_block_terminates:
  "\<forall>(t :: 'Thread) (entries\<^sub>2 :: 'Thread Entry list) (ticks\<^sub>2 :: int)
     (entries\<^sub>3 :: 'Thread Entry list) (ticks\<^sub>3 :: int) (entries\<^sub>4 :: 'Thread Entry list)
     (ticks\<^sub>4 :: int) (weight\<^sub>2 :: int) (entries\<^sub>5 :: 'Thread Entry list)
     (ticks\<^sub>5 :: int) (entries\<^sub>6 :: 'Thread Entry list) (ticks\<^sub>6 :: int)
     (phase\<^sub>2 :: 'Thread \<Rightarrow> Phase) (spins\<^sub>2 :: 'Thread \<Rightarrow> int).
     imp_terminates
       (spin_block t)
       (\<lambda>s.
          ((((True \<and> True) \<and>
             (init'5 entries\<^sub>2 ticks\<^sub>2 \<and> invariants'1 entries\<^sub>2)) \<and>
            (invariants'1 entries\<^sub>3 \<and>
             int (length entries\<^sub>3) < limit \<and>
             entries\<^sub>4 = entries\<^sub>3 \<and>
             ticks\<^sub>4 = ticks\<^sub>3 \<and>
             entries\<^sub>5 = entries\<^sub>4 @ [Entry t weight\<^sub>2] \<and>
             ticks\<^sub>5 = ticks\<^sub>4 + twice weight\<^sub>2 \<and>
             post'6 entries\<^sub>5 \<and>
             invariants'1 entries\<^sub>5)) \<and>
           invariants'1 (entries s)) \<and>
          True \<and>
          (entries s = entries\<^sub>6 \<and>
           ticks s = ticks\<^sub>6 \<and>
           phase s = phase\<^sub>2 \<and>
           spins s = spins\<^sub>2))"
  using assumptions unfolding model_definitions by (replayed certified_spin_block_terminates)

end

check_no_oracles Stack.validity Stack.bounded_invariant Stack.contracts Stack.spin_loop_bounded
  Stack.spin_block_terminates init_satisfiable witness.validity

end
