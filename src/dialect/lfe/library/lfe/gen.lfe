;;; What the behaviours share: names, starting, calls, and ending.
(defmodule gen
  (export (call 5) (cast 2) (finish 4) (guarded 3) (reply 2) (start 4) (stop 3) (system 3) (named 3)))

(defun start (how name options body)
  "Starts a behaviour's process with `start` or `start_link`. `body` is given its parent."
  (case (locate name)
    ('undefined
     (call 'proc_lib how 'gen 'named (list name (if (=:= how 'start_link) (self) 'self) body)
           (proplists:get_value 'timeout options 'infinity)))
    (pid (tuple 'error (tuple 'already_started pid)))))

(defun named (name parent body)
  "The first thing that such a process does."
  (if (take name)
    (funcall body (if (=:= parent 'self) (self) parent))
    (proc_lib:init_ack (tuple 'error (tuple 'already_started (locate name))))))

(defun take
  (('undefined) 'true)
  (((tuple 'local name)) (=:= (catch (register name (self))) 'true))
  (((tuple 'global name)) (take (tuple 'via 'global name)))
  (((tuple 'via registry name)) (=:= (call registry 'register_name name (self)) 'yes)))

(defun locate
  ((pid) (when (is_pid pid)) pid)
  (((tuple 'local name)) (whereis name))
  (((tuple 'global name)) (global:whereis_name name))
  (((tuple 'via registry name)) (call registry 'whereis_name name))
  (((tuple name _node)) (whereis name))
  ((name) (whereis name)))

(defun call (server label request time caller)
  "Sends a request and waits for the reply. `caller` is named in the reason if that fails."
  (case (locate server)
    ('undefined (exit (tuple 'noproc caller)))
    (pid (when (=:= pid (self))) (exit (tuple 'calling_self caller)))
    (pid ($system:await_reply)
         (let ((watch (monitor 'process pid '(#(alias demonitor)))))
           (! pid (tuple label (tuple (self) (cons 'alias watch)) request))
           (receive
             ((tuple (cons 'alias ref) reply) (when (=:= ref watch)) (demonitor watch '(flush)) reply)
             ((tuple 'DOWN ref _ _ reason) (when (=:= ref watch)) (exit (tuple reason caller)))
             (after time (demonitor watch '(flush)) (exit (tuple 'timeout caller))))))))

(defun reply
  "Answers a call."
  (((tuple _ (= (cons 'alias alias) tag)) reply) (! alias (tuple tag reply)) 'ok)
  (((tuple pid tag) reply) (! pid (tuple tag reply)) 'ok))

(defun cast (server message)
  "Sends a message if the server exists."
  (case (locate server)
    ('undefined 'ok)
    (pid (! pid message) 'ok)))

(defun stop (server reason time)
  "Has a server end, and waits until it has."
  (let* ((pid (case (locate server) ('undefined (exit 'noproc)) (pid pid)))
         (watch (monitor 'process pid)))
    (! pid (tuple 'system (tuple (self) (cons 'alias (make_ref))) (tuple 'terminate reason)))
    (receive
      ((tuple 'DOWN ref _ _ actual) (when (=:= ref watch)) (if (=:= actual reason) 'ok (exit actual)))
      (after time (demonitor watch '(flush)) (exit 'timeout)))))

(defun system (from request state)
  "Answers a request of `sys`, and gives the state to go on with."
  (case request
    ('get_state (tell from state))
    ((tuple 'replace_state f) (tell from (funcall f state)))
    ('suspend (reply from 'ok) (suspended state))
    ('resume (reply from 'ok) state)
    (_ (reply from (tuple 'error (tuple 'unknown_system_msg request))) state)))

;; As the installed `sys` would, since its clients and servers meet ours.
(defun tell (from state)
  (reply from (if (< ($system:release) 26) state (tuple 'ok state)))
  state)

(defun suspended (state)
  (receive
    ((tuple 'system from (= (tuple 'terminate _) request)) (! (self) (tuple 'system from request)) state)
    ((tuple 'system from request) (when (orelse (=:= request 'resume) (=:= request 'suspend)))
     (system from request state))
    ((tuple 'system from request) (suspended (system from request state)))))

(defun guarded (module name arguments)
  "Calls a callback: `#(ok value)`, also for a thrown one, or `#(crash reason)`."
  (try (tuple 'ok (apply module name arguments))
    (catch
      ((tuple 'throw value _) (tuple 'ok value))
      ((tuple 'exit reason _) (tuple 'crash reason))
      ((tuple 'error reason stack) (tuple 'crash (tuple reason stack))))))

(defun finish (module reason rest last-words)
  "Calls `terminate` if the module has it, then `last-words`, and exits."
  (let ((reason (case (andalso (erlang:function_exported module 'terminate (+ (length rest) 1))
                               (guarded module 'terminate (cons reason rest)))
                  ((tuple 'crash worse) worse)
                  (_ reason))))
    (case reason
      ('normal 'ok)
      ('shutdown 'ok)
      ((tuple 'shutdown _) 'ok)
      (_ (logger:error "the server ~w ~w ends with ~ts" (list module (self) (lfe_io:print1 reason 20)))))
    (funcall last-words)
    (exit reason)))
