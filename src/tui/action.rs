//! Everything the user can ask for. One table feeds the keys, the key bar, the help, the palette and
//! the manual.

/// A heading of the help.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Group {
    Stepping,
    Jumping,
    Code,
    Views,
    General,
}

impl Group {
    pub(super) const ALL: [Group; 5] =
        [Group::Stepping, Group::Jumping, Group::Code, Group::Views, Group::General];

    pub(super) fn title(self) -> &'static str {
        match self {
            Group::Stepping => "Stepping",
            Group::Jumping => "Jumping",
            Group::Code => "The cursor",
            Group::Views => "Views",
            Group::General => "General",
        }
    }
}

pub(super) struct Entry {
    pub(super) action: Action,
    pub(super) group: Group,
    /// What the palette and the configuration call it.
    pub(super) name: &'static str,
    /// The default keys, with spaces between them.
    pub(super) keys: &'static str,
    pub(super) help: &'static str,
}

macro_rules! actions {
    ($($group:ident { $($action:ident $name:literal $keys:literal $help:literal)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Action { $($($action,)*)* }

        pub(super) const ACTIONS: &[Entry] = &[$($(
            Entry { action: Action::$action, group: Group::$group, name: $name, keys: $keys, help: $help },
        )*)*];
    };
}

actions! {
    Stepping {
        Next              "next"               "right l space"    "Next step at this level, over a call"
        Previous          "previous"           "left h"           "Previous step at this level, back over a call"
        Into              "into"               "i"                "Into the macro's body or the function"
        Out               "out"                "o"                "Out of the macro's body or the function"
        IntoBack          "into-back"          "I"                "Into, backwards"
        OutBack           "out-back"           "O"                "Out, backwards: to the call"
        First             "first"              "home g"           "First step"
        Last              "last"               "end G"            "Last step; runs until Esc if there is none"
        NextForm          "next-form"          "n"                "Next top-level form that has steps"
        PreviousForm      "previous-form"      "p"                "Previous top-level form that has steps"
        NextExpansion     "next-expansion"     "}"                "Next expansion step"
        PreviousExpansion "previous-expansion" "{"                "Previous expansion step"
        ToggleBreakpoint  "toggle-breakpoint"  "b"                "Break on this macro, function or Source line"
        Continue          "continue"           "c"                "Continue to a breakpoint"
        ContinueBack      "continue-back"      "C"                "Continue backwards to a breakpoint"
    }
    Jumping {
        Search            "search"             "/"                "Search code, values, output and errors"
        NextMatch         "next-match"         "; ctrl-n"         "Next match of the search"
        PreviousMatch     "previous-match"     "ctrl-p"           "Previous match of the search"
        NextFinding       "next-finding"       "f"                "Next error or warning"
        PreviousFinding   "previous-finding"   "F"                "Previous error or warning"
        Fix               "fix"                "R"                "Show the fix of the finding here, and apply it"
        NextTurn          "next-turn"          ">"                "A whole turn of the loop forwards"
        PreviousTurn      "previous-turn"      "<"                "A whole turn of the loop backwards"
        RaiseLimits       "raise-limits"       "+"                "Go on past the limit that stopped a loop"
        Maker             "maker"              "m"                "To the step that made this code"
        JumpBack          "jump-back"          "backspace ctrl-o" "Back to before the last jump"
    }
    Code {
        Down              "down"               "down j"           "Down: next form, line or item"
        Up                "up"                 "up k"             "Up: previous form, line or item"
        PageDown          "page-down"          "pagedown ctrl-d"  "A page down"
        PageUp            "page-up"            "pageup ctrl-u"    "A page up"
        ScrollRight       "scroll-right"       ") alt-right"      "Scroll to the right"
        ScrollLeft        "scroll-left"        "( alt-left"       "Scroll to the left"
        NextPiece         "next-piece"         ". shift-right"    "Next piece of code, atoms included"
        PreviousPiece     "previous-piece"     ", shift-left"     "Previous piece of code"
        Enclosing         "enclosing"          "^ shift-up"       "The form around the cursor"
        NextCall          "next-call"          "]"                "Next macro call"
        PreviousCall      "previous-call"      "["                "Previous macro call"
        Select            "select"             "enter"            "Open or fold; in a list, go there"
        Expand            "expand"             "x"                "Expand this call once, out of order"
        Collapse          "collapse"           "X"                "Collapse it again"
        Where             "where"              "w"                "Where did this code or value come from?"
        Definition        "definition"         "d"                "Show this macro's definition"
        Uses              "uses"               "u"                "List this macro's uses"
        Copy              "copy"               "y"                "Copy the selection to the clipboard"
    }
    Views {
        NextPane          "next-pane"          "tab"              "Next pane"
        PreviousPane      "previous-pane"      "shift-tab"        "Previous pane"
        Stack             "stack"              "1"                "The stack of macro calls or function calls"
        Output            "output"             "2"                "The program's output so far"
        Processes         "processes"          "3"                "The running process and its mailbox"
        Zoom              "zoom"               "z"                "Zoom the pane"
        Wider             "wider"              "W ctrl-right"     "Make the pane wider"
        Narrower          "narrower"           "N ctrl-left"      "Make the pane narrower"
        Taller            "taller"             "T ctrl-up"        "Make the pane taller"
        Shorter           "shorter"            "S ctrl-down"      "Make the pane shorter"
        Fit               "fit"                "="                "Let the panes fit their content again"
        Core              "core-forms"         "A"                "Running code as written, or in core forms"
        Beside            "beside"             "v"                "Before beside after, or in place"
        Predefined        "predefined"         "a"                "Show or hide the steps of predefined macros"
        HideMacro         "hide-macro"         "H"                "Hide or show the steps of this macro"
        Loop              "loop"               "L"                "The loop view"
        Tree              "tree"               "t"                "The tree of all steps"
        Macros            "macros"             "M"                "The table of macros"
        Findings          "findings"           "!"                "The list of errors and warnings"
        Tests             "test"               "E"                "Step through the test here, or list all"
        Breakpoints       "breakpoints"        "B"                "The list of breakpoints"
    }
    General {
        Command           "command"            ":"                "A command, or any action by name"
        Edit              "edit"               "e"                "Open $EDITOR at this place"
        Reload            "reload"             "r"                "Read the file again, as saving it does"
        Samples           "samples"            "P"                "The picker of samples"
        Help              "help"               "? f1"             "This help"
        Close             "close"              "esc"              "Close, or interrupt a run"
        Suspend           "suspend"            "ctrl-z"           "Suspend to the shell"
        Quit              "quit"               "q ctrl-c"         "Quit"
    }
}

impl Action {
    pub(super) fn named(name: &str) -> Option<Action> {
        ACTIONS.iter().find(|entry| entry.name == name).map(|entry| entry.action)
    }
}

/// A label of the key bar, and the actions whose keys go before it.
pub(super) type Hint = (&'static [Action], &'static str);

/// What a command of the palette does with its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verb {
    Goto,
    Line,
    Break,
    Delete,
    Eval,
    Run,
    Test,
    Watch,
    Unwatch,
    Macro,
    Hide,
    Show,
    Theme,
    Write,
    Open,
}

pub(super) struct Command {
    pub(super) verb: Verb,
    pub(super) name: &'static str,
    /// In brackets if they may be left out.
    pub(super) operands: &'static str,
    pub(super) help: &'static str,
}

macro_rules! commands {
    ($($verb:ident $name:literal $operands:literal $help:literal)*) => {
        pub(super) const COMMANDS: &[Command] =
            &[$(Command { verb: Verb::$verb, name: $name, operands: $operands, help: $help }),*];
    };
}

commands! {
    Goto    "goto"    "N"              "Go to step N"
    Line    "line"    "N"              "Go to the first step on line N"
    Break   "break"   "NAME [if EXPR]" "Break on a macro, function or line"
    Delete  "delete"  "[NAME]"         "Remove a breakpoint, or all"
    Eval    "eval"    "EXPR"           "Evaluate with this step's variables"
    Run     "run"     "[EXPR]"         "Record an expression, or the file again"
    Test    "test"    "[NAME]"         "Record a test"
    Write   "write"   "FILE"           "Save the program as it is at this step"
    Watch   "watch"   "EXPR"           "Show a value at every step"
    Unwatch "unwatch" "[EXPR]"         "Remove a watch, or all"
    Macro   "macro"   "NAME"           "List a macro's definition and uses"
    Hide    "hide"    "NAME"           "Hide a macro's steps"
    Show    "show"    "NAME"           "Show a macro's steps"
    Theme   "theme"   "NAME"           "Change the colours"
    Open    "open"    "FILE"           "Open another file"
}
