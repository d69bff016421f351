//! The table of core forms.

use crate::machine::{Arity, Mode, Plan};
use crate::term::{Symbol, SymbolCache, Term};

/// How a form's name fares against a macro or a function of that name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rank {
    /// Nothing can replace it.
    Reserved,
    /// It wins inside an expression.
    Data,
    /// It wins inside an expression, if it has the right number of operands.
    Exact,
    /// A macro replaces it. Most of these mean something only inside another form.
    Word,
}

struct Row {
    core: Core,
    names: &'static [&'static str],
    rank: Rank,
    operands: Arity,
}

const ANY: usize = usize::MAX;

/// A row is a form, its spellings, its rank, how many operands it takes and the part that each is
/// (the last goes for all that follow), whether those bind variables, and what a malformed one is told.
macro_rules! core_forms {
    ($($form:ident $($name:literal)|+, $rank:ident, $least:literal..=$most:tt,
        [$($part:ident)+] $($binding:ident)?, $wants:literal;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Core { $($form),+ }

        static ROWS: &[Row] = &[$(Row {
            core: Core::$form, names: &[$($name),+], rank: Rank::$rank, operands: Arity::between($least, $most)
        }),+];

        impl Core {
            /// The parts of the form, its head included.
            pub(crate) fn items(self) -> Plan {
                match self { $(Core::$form => items![Keep $($part)+]$(.$binding())?),+ }
            }

            /// What it should look like, in words that follow its name.
            pub(crate) fn wants(self) -> &'static str {
                match self { $(Core::$form => $wants),+ }
            }
        }
    };
}

core_forms! {
    Quote "quote", Reserved, 1..=1, [Keep], "it takes one datum";
    Function "function", Reserved, 2..=3, [Keep], "it takes a name and an arity, with a module first or not";
    Lambda "lambda", Reserved, 1..=ANY, [Parameters Expression] binding,
        "it takes a list of variables, or clauses with equally many patterns";
    MatchLambda "match-lambda", Reserved, 1..=ANY, [FunctionClause],
        "it takes a list of variables, or clauses with equally many patterns";
    Let "let", Reserved, 1..=ANY, [Bindings Expression] binding,
        "each binding is a pattern, perhaps a guard, and a value";
    LetFunction "let-function", Reserved, 1..=ANY, [LocalFunctions Expression],
        "each binding is a name and a lambda or match-lambda";
    LetrecFunction "letrec-function", Reserved, 1..=ANY, [LocalFunctions Expression],
        "each binding is a name and a lambda or match-lambda";
    LetMacro "let-macro", Reserved, 1..=ANY, [Keep], "it takes a list of macros and a body";
    Progn "progn", Reserved, 0..=ANY, [Expression], "it takes a body";
    Prog1 "prog1", Reserved, 1..=ANY, [Expression], "it has too few operands";
    Prog2 "prog2", Reserved, 2..=ANY, [Expression], "it has too few operands";
    If "if", Reserved, 2..=3, [Expression], "it takes a test and one or two branches";
    Case "case", Reserved, 2..=ANY, [Expression Clause], "it takes a value and clauses";
    Cond "cond", Reserved, 0..=ANY, [CondClause], "each clause is a test and a body";
    Maybe "maybe", Reserved, 0..=ANY, [Attempt] binding, "`?=` takes a pattern and a value";
    Receive "receive", Reserved, 0..=ANY, [Clause], "it takes clauses, and perhaps (after time ...) as the last";
    Catch "catch", Reserved, 0..=ANY, [Expression], "it takes a body";
    Try "try", Reserved, 2..=4, [Expression Section],
        "it takes an expression, then (case ...), (catch ...) or (after ...)";
    Funcall "funcall", Reserved, 1..=ANY, [Expression], "it takes a function";
    Call "call", Reserved, 2..=ANY, [Expression], "it takes a module and a function";
    When "when", Reserved, 0..=ANY, [Guard], "it stands only after a pattern";
    Else "else", Reserved, 0..=ANY, [Expression], "it stands only last in a `cond` or a `maybe`";

    EvalWhenCompile "eval-when-compile", Reserved, 0..=ANY, [Expression], "it takes a body";
    DefineModule "define-module", Reserved, 3..=3, [Keep Metadata Keep], "it takes a name, metadata and attributes";
    ExtendModule "extend-module", Reserved, 2..=2, [Metadata Keep], "it takes metadata and attributes";
    DefineType "define-type" | "define-opaque-type", Reserved, 2..=2, [Keep], "it takes a name and a type";
    DefineSpec "define-function-spec", Reserved, 2..=2, [Keep], "it takes a function and its types";
    DefineFunction "define-function", Reserved, 3..=3, [Keep Expression],
        "it takes a name, metadata and a lambda or match-lambda";
    DefineMacro "define-macro", Reserved, 2..=3, [Keep Expression],
        "it takes a name and a lambda or match-lambda of two arguments";
    DefineRecord "define-record", Reserved, 2..=2, [Keep Fields], "it takes a name and a list of fields";
    DefineStruct "define-struct", Reserved, 1..=1, [Fields], "it takes a list of fields";

    Cons "cons", Exact, 2..=2, [Expression], "it takes an item and a list";
    Car "car", Exact, 1..=1, [Expression], "it takes a list";
    Cdr "cdr", Exact, 1..=1, [Expression], "it takes a list";
    List "list", Data, 0..=ANY, [Expression], "it takes items";
    Tuple "tuple", Data, 0..=ANY, [Expression], "it takes items";
    TupleGet "tref", Exact, 2..=2, [Expression], "it takes a tuple and a position";
    TupleSet "tset", Exact, 3..=3, [Expression], "it takes a tuple, a position and a value";
    Binary "binary", Data, 0..=ANY, [Expression], "it takes segments";
    Map "map", Data, 0..=ANY, [Expression], "it takes keys and values in turn";
    MapSize "map-size" | "msiz", Data, 1..=1, [Expression], "it takes a map";
    MapGet "map-get" | "mref", Data, 2..=2, [Expression], "it takes a map and a key";
    MapSet "map-set" | "mset", Data, 1..=ANY, [Expression], "it takes a map, then keys and values in turn";
    MapUpdate "map-update" | "mupd", Data, 1..=ANY, [Expression], "it takes a map, then keys and values in turn";
    MapRemove "map-remove" | "mrem", Data, 1..=ANY, [Expression], "it takes a map and keys";
    Record "record" | "make-record", Exact, 1..=ANY, [Keep Expression],
        "it takes a record's name, then fields and values in turn";
    IsRecord "is-record", Exact, 2..=2, [Expression Keep], "it takes a value and a record's name";
    RecordIndex "record-index", Exact, 2..=2, [Keep], "it takes a record's name and a field";
    RecordField "record-field", Exact, 3..=3, [Expression Keep], "it takes a value, a record's name and a field";
    RecordUpdate "record-update", Exact, 2..=ANY, [Expression Keep Expression],
        "it takes a value, a record's name, then fields and values in turn";
    Struct "struct", Exact, 1..=ANY, [Keep Expression], "a struct is named by its module";
    IsStruct "is-struct", Exact, 1..=2, [Expression Keep], "it takes a value, and perhaps a struct's name";
    StructField "struct-field", Exact, 3..=3, [Expression Keep], "it takes a value, a struct's name and a field";
    StructUpdate "struct-update", Exact, 2..=ANY, [Expression Keep Expression],
        "it takes a value, a struct's name, then fields and values in turn";
    ListComp "lc" | "list-comp", Exact, 2..=2, [Qualifiers Expression] binding,
        "it takes a list of qualifiers and an expression";
    BinaryComp "bc" | "binary-comp", Exact, 2..=2, [Qualifiers Expression] binding,
        "it takes a list of qualifiers and an expression";

    AndAlso "andalso", Word, 2..=ANY, [Expression], "it takes two tests or more";
    OrElse "orelse", Word, 2..=ANY, [Expression], "it takes two tests or more";
    Alias "=", Word, 2..=2, [Pattern], "it takes two patterns";
    Append "++", Word, 1..=ANY, [Expression], "it takes lists";
    Match "?=", Word, 2..=3, [Expression], "it takes a pattern and a value";
    Generator "<-", Word, 2..=3, [Expression], "a generator is a pattern and a source";
    BitGenerator "<=", Word, 2..=3, [Expression], "a generator is a pattern and a source";
    After "after", Word, 0..=ANY, [Expression], "it takes a body";
    Set "set", Word, 2..=3, [Expression], "it takes a pattern and a value";
    Include "include-file" | "include-lib", Word, 1..=1, [Keep], "it takes a file's name as a string";
    SyntaxRules "syntax-rules", Word, 0..=ANY, [Keep], "it takes rules of a pattern and a template";
}

thread_local!(static BY_NAME: SymbolCache<Option<Core>> = const { SymbolCache::new() });

impl Core {
    #[inline]
    pub(crate) fn named(name: Symbol) -> Option<Core> {
        let find = || {
            let name = name.name();
            ROWS.iter().find(|row| name.is_among(row.names)).map(|row| row.core)
        };
        SymbolCache::get(&BY_NAME, name, find)
    }

    pub(crate) fn all() -> impl Iterator<Item = Core> {
        ROWS.iter().map(|row| row.core)
    }

    /// The form that a list starts with the name of.
    #[inline]
    pub(crate) fn of(form: &Term) -> Option<Core> {
        Core::named(form.head()?)
    }

    /// The operands of `form`, if it is this form.
    #[inline]
    pub(crate) fn operands_of(self, form: &Term) -> Option<&Term> {
        form.cdr().filter(|_| self.heads(form))
    }

    #[inline]
    pub(crate) fn heads(self, form: &Term) -> bool {
        Core::of(form) == Some(self)
    }

    pub(crate) fn name(self) -> &'static str {
        ROWS[self as usize].names[0]
    }

    pub(crate) fn rank(self) -> Rank {
        ROWS[self as usize].rank
    }

    /// How many operands it takes.
    pub(crate) fn arity(self) -> Arity {
        ROWS[self as usize].operands
    }

    /// Whether it declares a part of a module, so that it is not evaluated.
    pub(crate) fn is_definition(self) -> bool {
        (Core::DefineModule as u8..=Core::DefineStruct as u8).contains(&(self as u8))
    }

    /// The parts of the form where it stands as `part`, if there it is a section of the form around it.
    pub(crate) fn items_as(self, part: Mode) -> Option<Plan> {
        Some(match (part, self) {
            (Mode::Condition | Mode::Attempt, Core::Match)
            | (Mode::Qualifier, Core::Generator | Core::BitGenerator)
            | (Mode::Section, Core::After) => self.items(),
            (Mode::Attempt, Core::Let) => items![Keep Bindings Attempt].binding(),
            (Mode::Attempt, Core::Else) | (Mode::Section, Core::Case | Core::Catch) => {
                items![Keep Clause]
            }
            (Mode::Metadatum, Core::Record) => items![Keep Record],
            (Mode::Metadatum, Core::Struct) => items![Keep Expressions],
            _ => return None,
        })
    }
}
