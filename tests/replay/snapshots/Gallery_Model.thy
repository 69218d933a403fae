theory Gallery_Model
  imports "PiCert.Replay_BPEL"
begin

text \<open>Exported by picert from the statement with the SHA-256 digest
  0a1a8d76c19ebf51b6747df1e1dd4318b7f4c2beac3ff20547a7da18f6e30a9f.\<close>

section \<open>Types\<close>

record state =
  total :: "int"
  link_priced :: "bool option"
  link_large :: "bool option"
  clock :: "int"
  counter :: "int"
  bound :: "int"
  position_1 :: "int"
  position_2 :: "int"

type_synonym program = "state com"

type_synonym event_system = "(state label, state, program option) esys"

section \<open>Constants and definitions\<close>

locale Gallery_signature
begin

section \<open>The process\<close>

definition process :: "state BPEL_Semantics.activity" where
  "process =
     Receive ''start'' (Operation ''client'' ''order'')
       unlinked
       (with_input
          (\<lambda>(amount :: int, urgent :: bool) s. 0 \<le> amount)
          (\<lambda>(amount :: int, urgent :: bool) s. s\<lparr>total := amount\<rparr>)) \<Zsemi>
     Flow ''both''
       unlinked
       (without_input (\<lambda>s. True) (\<lambda>s. s\<lparr>position_1 := 0, position_2 := 0\<rparr>))
       [Variable link_priced link_priced_update,
        Variable link_large link_large_update] \<comment> \<open>links\<close>
       (Parallel
          (Invoke ''quote'' (Operation ''shop'' ''quote'')
             (Links
                [] \<comment> \<open>targets\<close>
                (\<lambda>s. True) \<comment> \<open>join\<close>
                [(Variable link_priced link_priced_update, \<lambda>s. True),
                 (Variable link_large link_large_update,
                  \<lambda>s. 100 < total s)] \<comment> \<open>sources\<close>)
             (with_input
                (\<lambda>(amount :: int) s. 0 \<le> amount)
                (\<lambda>(amount :: int) s. s\<lparr>total := amount, position_1 := 1\<rparr>))
             (OrCatch
                (OnFault ''failed'' (Some ''shop_sold_out'')
                   (without_input (\<lambda>s. True) (\<lambda>s. s\<lparr>position_1 := 2\<rparr>))
                   (Assign ''fee''
                      unlinked
                      (without_input
                         (\<lambda>s. True)
                         (\<lambda>s. s\<lparr>total := total s + 1, position_1 := 3\<rparr>)))
                   (\<lambda>s. s\<lparr>position_1 := 4\<rparr>))
                (OnFault ''failed_2'' None
                   (without_input (\<lambda>s. True) (\<lambda>s. s\<lparr>position_1 := 5\<rparr>))
                   Done
                   (\<lambda>s. s\<lparr>position_1 := 6\<rparr>))))
          (IfElse ''gate''
             (Links
                [Variable link_priced link_priced_update,
                 Variable link_large link_large_update] \<comment> \<open>targets\<close>
                (\<lambda>s. True) \<comment> \<open>join\<close>
                [] \<comment> \<open>sources\<close>)
             (test_without_input
                (\<lambda>s. True)
                (\<lambda>s.
                   link_priced s = Some True \<and>
                   link_large s = Some True) \<comment> \<open>condition\<close>
                (\<lambda>s. s\<lparr>position_2 := 1\<rparr>)
                (\<lambda>s. s\<lparr>position_2 := 5\<rparr>))
             (Invoke ''review'' (Operation ''clerk'' ''review'')
                (Links
                   [Variable link_priced link_priced_update] \<comment> \<open>targets\<close>
                   (\<lambda>s. link_priced s = Some True) \<comment> \<open>join\<close>
                   [] \<comment> \<open>sources\<close>)
                (without_input (\<lambda>s. True) (\<lambda>s. s\<lparr>position_2 := 2\<rparr>))
                (OnFault ''failed_3'' None
                   (without_input (\<lambda>s. True) (\<lambda>s. s\<lparr>position_2 := 3\<rparr>))
                   (Empty ''ignore''
                      unlinked
                      (without_input (\<lambda>s. True) (\<lambda>s. s\<lparr>position_2 := 4\<rparr>)))
                   (\<lambda>s. s)))
             Done)) \<Zsemi>
     Pick
       (OrOn
          (OnMessage ''change'' (Operation ''client'' ''change'')
             unlinked
             (with_input
                (\<lambda>(amount :: int) s. 0 \<le> amount)
                (\<lambda>(amount :: int) s. s\<lparr>total := amount\<rparr>))
             (Wait ''linger'' unlinked (AnyTime (without_input (\<lambda>s. True) (\<lambda>s. s)))))
          (OrOn
             (OnAlarm ''late''
                unlinked
                (Deadline
                   (Variable clock clock_update)
                   (\<lambda>s. clock s + 5) \<comment> \<open>deadline\<close>
                   (\<lambda>s. True)
                   (\<lambda>s. s))
                (Wait ''pause''
                   unlinked
                   (Deadline
                      (Variable clock clock_update)
                      (\<lambda>s. 60) \<comment> \<open>deadline\<close>
                      (\<lambda>s. True)
                      (\<lambda>s. s))))
             (OnAlarm ''whenever''
                unlinked
                (AnyTime (without_input (\<lambda>s. True) (\<lambda>s. s)))
                Done))) \<Zsemi>
     WhileDo
       (\<lambda>s. total s < 10)
       (Assign ''add''
          unlinked
          (without_input (\<lambda>s. True) (\<lambda>s. s\<lparr>total := total s + 2\<rparr>))) \<Zsemi>
     repeat_until
       (Assign ''add_2''
          unlinked
          (without_input (\<lambda>s. True) (\<lambda>s. s\<lparr>total := total s + 2\<rparr>)))
       (\<lambda>s. \<not> (total s < 10)) \<Zsemi>
     for_each ''each''
       unlinked
       (\<lambda>s. True)
       (\<lambda>s. s)
       (Variable counter counter_update)
       (\<lambda>s. 1) \<comment> \<open>first\<close>
       (Variable bound bound_update)
       (\<lambda>s. total s) \<comment> \<open>last\<close>
       (Assign ''add_3''
          unlinked
          (without_input (\<lambda>s. True) (\<lambda>s. s\<lparr>total := total s + 2\<rparr>)))
       ''each_2''
       (\<lambda>s. s) \<Zsemi>
     IfElse ''unknown''
       unlinked
       (test_with_input
          (\<lambda>(urgent :: bool) s. True)
          (\<lambda>(urgent :: bool) s. urgent) \<comment> \<open>condition\<close>
          (\<lambda>(urgent :: bool) s. s)
          (\<lambda>(urgent :: bool) s. s))
       (Reply ''answer'' (Operation ''client'' ''order'')
          unlinked
          (without_input (\<lambda>s. True) (\<lambda>s. s)))
       (Either
          (Invoke ''note'' (Operation ''log'' ''note'')
             unlinked
             (without_input (\<lambda>s. True) (\<lambda>s. s))
             NoCatch)
          (Empty ''skipped'' unlinked (without_input (\<lambda>s. True) (\<lambda>s. s))))"

section \<open>Programs\<close>

definition receive__start__client__order :: "event_system" where
  "receive__start__client__order =
     IMP.atomic_event
       ''receive__start__client__order''
       (\<lambda>(amount :: int, urgent :: bool) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(amount :: int, urgent :: bool) s. True) \<comment> \<open>post\<close>
       (\<lambda>(amount :: int, urgent :: bool) s. 0 \<le> amount) \<comment> \<open>guard\<close>
       (\<lambda>(amount :: int, urgent :: bool).
          Some (Basic (\<lambda>s. s\<lparr>total := amount\<rparr>)))"

definition flow__both :: "event_system" where
  "flow__both =
     IMP.atomic_event
       ''flow__both''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit).
          Some
            (Basic
               (\<lambda>s.
                  s\<lparr>position_1 := 0,
                   position_2 := 0,
                   link_priced := None,
                   link_large := None\<rparr>)))"

definition invoke__quote__shop__quote :: "event_system" where
  "invoke__quote__shop__quote =
     IMP.atomic_event
       ''invoke__quote__shop__quote''
       (\<lambda>(amount :: int) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(amount :: int) s. True) \<comment> \<open>post\<close>
       (\<lambda>(amount :: int) s. 0 \<le> amount) \<comment> \<open>guard\<close>
       (\<lambda>(amount :: int).
          Some
            (Basic (\<lambda>s. s\<lparr>total := amount, position_1 := 1\<rparr>);;
             Basic
               (\<lambda>s. s\<lparr>link_priced := Some True, link_large := Some (100 < total s)\<rparr>)))"

definition catch__failed__shop_sold_out :: "event_system" where
  "catch__failed__shop_sold_out =
     IMP.atomic_event
       ''catch__failed__shop_sold_out''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>position_1 := 2\<rparr>)))"

definition assign__fee :: "event_system" where
  "assign__fee =
     IMP.atomic_event
       ''assign__fee''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit).
          Some (Basic (\<lambda>s. s\<lparr>total := total s + 1, position_1 := 3\<rparr>)))"

definition empty__failed :: "event_system" where
  "empty__failed =
     IMP.atomic_event
       ''empty__failed''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit).
          Some
            (Basic (\<lambda>s. s\<lparr>position_1 := 4\<rparr>);;
             Basic
               (\<lambda>s. s\<lparr>link_priced := Some True, link_large := Some (100 < total s)\<rparr>)))"

definition catchAll__failed_2 :: "event_system" where
  "catchAll__failed_2 =
     IMP.atomic_event
       ''catchAll__failed_2''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>position_1 := 5\<rparr>)))"

definition empty__failed_2 :: "event_system" where
  "empty__failed_2 =
     IMP.atomic_event
       ''empty__failed_2''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit).
          Some
            (Basic (\<lambda>s. s\<lparr>position_1 := 6\<rparr>);;
             Basic
               (\<lambda>s. s\<lparr>link_priced := Some True, link_large := Some (100 < total s)\<rparr>)))"

definition if__gate :: "event_system" where
  "if__gate =
     IMP.atomic_event
       ''if__gate''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s.
          link_priced s \<noteq> None \<and>
          link_large s \<noteq> None \<and>
          link_priced s = Some True \<and>
          link_large s = Some True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>position_2 := 1\<rparr>)))"

definition invoke__review__clerk__review :: "event_system" where
  "invoke__review__clerk__review =
     IMP.atomic_event
       ''invoke__review__clerk__review''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s.
          link_priced s \<noteq> None \<and> link_priced s = Some True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>position_2 := 2\<rparr>)))"

definition catchAll__failed_3 :: "event_system" where
  "catchAll__failed_3 =
     IMP.atomic_event
       ''catchAll__failed_3''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s.
          link_priced s \<noteq> None \<and> link_priced s = Some True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>position_2 := 3\<rparr>)))"

definition empty__ignore :: "event_system" where
  "empty__ignore =
     IMP.atomic_event
       ''empty__ignore''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>position_2 := 4\<rparr>)))"

definition else__gate :: "event_system" where
  "else__gate =
     IMP.atomic_event
       ''else__gate''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s.
          link_priced s \<noteq> None \<and>
          link_large s \<noteq> None \<and>
          \<not> (link_priced s = Some True \<and> link_large s = Some True)) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>position_2 := 5\<rparr>)))"

definition onMessage__change__client__change :: "event_system" where
  "onMessage__change__client__change =
     IMP.atomic_event
       ''onMessage__change__client__change''
       (\<lambda>(amount :: int) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(amount :: int) s. True) \<comment> \<open>post\<close>
       (\<lambda>(amount :: int) s. 0 \<le> amount) \<comment> \<open>guard\<close>
       (\<lambda>(amount :: int). Some (Basic (\<lambda>s. s\<lparr>total := amount\<rparr>)))"

definition wait__linger :: "event_system" where
  "wait__linger =
     IMP.atomic_event
       ''wait__linger''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s)))"

definition onAlarm__late :: "event_system" where
  "onAlarm__late =
     IMP.atomic_event
       ''onAlarm__late''
       (\<lambda>(now :: int) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(now :: int) s. True) \<comment> \<open>post\<close>
       (\<lambda>(now :: int) s.
          clock s \<le> now \<and> clock s + 5 \<le> now) \<comment> \<open>guard\<close>
       (\<lambda>(now :: int). Some (Basic (\<lambda>s. s\<lparr>clock := now\<rparr>)))"

definition wait__pause :: "event_system" where
  "wait__pause =
     IMP.atomic_event
       ''wait__pause''
       (\<lambda>(now :: int) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(now :: int) s. True) \<comment> \<open>post\<close>
       (\<lambda>(now :: int) s. clock s \<le> now \<and> 60 \<le> now) \<comment> \<open>guard\<close>
       (\<lambda>(now :: int). Some (Basic (\<lambda>s. s\<lparr>clock := now\<rparr>)))"

definition onAlarm__whenever :: "event_system" where
  "onAlarm__whenever =
     IMP.atomic_event
       ''onAlarm__whenever''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s)))"

definition assign__add :: "event_system" where
  "assign__add =
     IMP.atomic_event
       ''assign__add''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>total := total s + 2\<rparr>)))"

definition assign__add_2 :: "event_system" where
  "assign__add_2 =
     IMP.atomic_event
       ''assign__add_2''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>total := total s + 2\<rparr>)))"

definition assign__each :: "event_system" where
  "assign__each =
     IMP.atomic_event
       ''assign__each''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>counter := 1, bound := total s\<rparr>)))"

definition assign__add_3 :: "event_system" where
  "assign__add_3 =
     IMP.atomic_event
       ''assign__add_3''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>total := total s + 2\<rparr>)))"

definition assign__each_2 :: "event_system" where
  "assign__each_2 =
     IMP.atomic_event
       ''assign__each_2''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>counter := counter s + 1\<rparr>)))"

definition if__unknown :: "event_system" where
  "if__unknown =
     IMP.atomic_event
       ''if__unknown''
       (\<lambda>(urgent :: bool) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(urgent :: bool) s. True) \<comment> \<open>post\<close>
       (\<lambda>(urgent :: bool) s. urgent) \<comment> \<open>guard\<close>
       (\<lambda>(urgent :: bool). Some (Basic (\<lambda>s. s)))"

definition reply__answer__client__order :: "event_system" where
  "reply__answer__client__order =
     IMP.atomic_event
       ''reply__answer__client__order''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s)))"

definition else__unknown :: "event_system" where
  "else__unknown =
     IMP.atomic_event
       ''else__unknown''
       (\<lambda>(urgent :: bool) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(urgent :: bool) s. True) \<comment> \<open>post\<close>
       (\<lambda>(urgent :: bool) s. \<not> urgent) \<comment> \<open>guard\<close>
       (\<lambda>(urgent :: bool). Some (Basic (\<lambda>s. s)))"

definition invoke__note__log__note :: "event_system" where
  "invoke__note__log__note =
     IMP.atomic_event
       ''invoke__note__log__note''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s)))"

definition empty__skipped :: "event_system" where
  "empty__skipped =
     IMP.atomic_event
       ''empty__skipped''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s)))"

definition bpel__process :: "event_system" where
  "bpel__process =
     receive__start__client__order \<triangleright>
     (flow__both \<triangleright>
      EvtJoin
        (EvtChoice
           invoke__quote__shop__quote
           (EvtChoice
              (catch__failed__shop_sold_out \<triangleright> assign__fee \<triangleright> empty__failed)
              (catchAll__failed_2 \<triangleright> empty__failed_2)))
        (EvtChoice
           (if__gate \<triangleright>
            EvtChoice invoke__review__clerk__review (catchAll__failed_3 \<triangleright> empty__ignore))
           else__gate)) \<triangleright>
     EvtChoice
       (onMessage__change__client__change \<triangleright> wait__linger)
       (EvtChoice (onAlarm__late \<triangleright> wait__pause) onAlarm__whenever) \<triangleright>
     IMP.iterate (\<lambda>s. total s < 10) assign__add \<triangleright>
     (assign__add_2 \<triangleright>
      IMP.iterate (\<lambda>s. \<not> (\<not> (total s < 10))) assign__add_2) \<triangleright>
     (assign__each \<triangleright>
      IMP.iterate
        (\<lambda>s. counter s \<le> bound s)
        (assign__add_3 \<triangleright> assign__each_2)) \<triangleright>
     EvtChoice
       (if__unknown \<triangleright> reply__answer__client__order)
       (else__unknown \<triangleright> EvtChoice invoke__note__log__note empty__skipped)"

definition system :: "unit \<Rightarrow> event_system" where "system = IMP.single True bpel__process"

section \<open>Claims\<close>

definition init :: "state \<Rightarrow> bool" where
  "init s \<longleftrightarrow>
     total s = 0 \<and>
     link_priced s = None \<and>
     link_large s = None \<and>
     clock s = 0 \<and>
     counter s = 0 \<and>
     bound s = 0 \<and>
     position_1 s = 0 \<and>
     position_2 s = 0"

definition environment :: "state \<Rightarrow> state \<Rightarrow> bool" where
  "environment s s' \<longleftrightarrow> False"

definition never_negative :: "state \<Rightarrow> bool" where
  "never_negative s \<longleftrightarrow> 0 \<le> total s"

definition guarantee :: "state \<Rightarrow> state \<Rightarrow> bool" where
  "guarantee s s' \<longleftrightarrow> True"

definition unchanged :: "state \<Rightarrow> state \<Rightarrow> bool" where
  "unchanged s s' \<longleftrightarrow>
     total s' = total s \<and>
     link_priced s' = link_priced s \<and>
     link_large s' = link_large s \<and>
     clock s' = clock s \<and>
     counter s' = counter s \<and>
     bound s' = bound s \<and>
     position_1 s' = position_1 s \<and>
     position_2 s' = position_2 s"

definition final :: "state \<Rightarrow> bool" where "final s \<longleftrightarrow> - 1 < total s"

lemmas model_definitions = receive__start__client__order_def flow__both_def invoke__quote__shop__quote_def
  catch__failed__shop_sold_out_def assign__fee_def empty__failed_def catchAll__failed_2_def
  empty__failed_2_def if__gate_def invoke__review__clerk__review_def catchAll__failed_3_def empty__ignore_def
  else__gate_def onMessage__change__client__change_def wait__linger_def onAlarm__late_def wait__pause_def
  onAlarm__whenever_def assign__add_def assign__add_2_def assign__each_def assign__add_3_def
  assign__each_2_def if__unknown_def reply__answer__client__order_def else__unknown_def
  invoke__note__log__note_def empty__skipped_def bpel__process_def system_def init_def environment_def
  never_negative_def guarantee_def unchanged_def final_def

end

section \<open>Assumptions\<close>

locale Gallery = Gallery_signature

section \<open>The proof\<close>

certificate_file "proof/1.txt"
replay_certificate (in Gallery_signature)

section \<open>Theorems\<close>

context Gallery
begin

theorem validity:
  "IMP.par_valid
     ()
     system
     {s. init s}
     {(s, s'). environment s s'}
     {(s, s'). guarantee s s' \<or> unchanged s s'}
     {s. final s}"
  unfolding model_definitions by (replayed certified_validity)

theorem never_negative_invariant:
  "IMP.preserves () system {s. init s} {(s, s'). environment s s'} {s. never_negative s}"
  unfolding model_definitions by (replayed certified_never_negative_invariant)

theorem contracts: "IMP.keeps_contracts () (contract id) system {s. init s} {(s, s'). environment s s'}"
  unfolding model_definitions by (replayed certified_contracts)

end

section \<open>Theorems about the process\<close>

context Gallery
begin

theorem process_compiles: "compile certified_label process = bpel__process"
  unfolding process_def model_definitions by compiled

theorem final_in_process: "holds_when_done process init final"
  using process_compiles validity unfolding system_def by (rule BPEL_Compile.process_final)

theorem never_negative_in_process: "always_holds process init never_negative"
  using process_compiles never_negative_invariant unfolding system_def by (rule BPEL_Compile.process_invariant)

end

section \<open>The witness\<close>

text \<open>The assumptions and the precondition can hold together, so the theorems are not vacuous.\<close>

interpretation witness: Gallery
  by unfold_locales

theorem init_satisfiable: "\<exists>s :: state. witness.init s"
  unfolding witness.model_definitions
  by (witnessed Gallery_signature.certified_init_satisfiable)

check_no_oracles Gallery.validity Gallery.never_negative_invariant Gallery.contracts init_satisfiable
  Gallery.process_compiles Gallery.final_in_process Gallery.never_negative_in_process witness.validity

end
