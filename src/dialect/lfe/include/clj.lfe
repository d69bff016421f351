;;; The macros of `clj` without the module's name. It stands in for lfe/include/clj.lfe.
(defmacro unqualified-clj names
  `(progn ,@(lc ((<- name names))
              `(defmacro ,name operands (cons ',(list_to_atom (++ "clj:" (atom_to_list name))) operands)))))

(unqualified-clj defn defn- fn -> ->> as-> cond-> cond->> some-> some->> doto if-let iff-let condp if-not iff
                 when-not not= tuple? atom? binary? bitstring? boolean? bool? float? function? func? integer? int?
                 number? record? reference? map? undefined? undef? nil? true? false? odd? even? zero? pos? neg?
                 identical? str)
