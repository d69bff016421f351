%%% The older way to log.
-module(error_logger).
-export([error_msg/1, error_msg/2, warning_msg/1, warning_msg/2, info_msg/1, info_msg/2, format/2, error_report/1,
         warning_report/1, info_report/1, tty/1, get_format_depth/0, limit_term/1]).

-doc "Logs a message, or a format and arguments, as `error`.".
error_msg(Message) -> logger:error(Message).
error_msg(Format, Arguments) -> logger:error(Format, Arguments).

-doc "The same as `warning`.".
warning_msg(Message) -> logger:warning(Message).
warning_msg(Format, Arguments) -> logger:warning(Format, Arguments).

-doc "The same as `notice`.".
info_msg(Message) -> logger:notice(Message).
info_msg(Format, Arguments) -> logger:notice(Format, Arguments).

-doc "The same as `error_msg`.".
format(Format, Arguments) -> error_msg(Format, Arguments).

-doc "Logs a term as `error`.".
error_report(Report) -> logger:error(Report).

-doc "The same as `warning`.".
warning_report(Report) -> logger:warning(Report).

-doc "The same as `notice`.".
info_report(Report) -> logger:notice(Report).

-doc "Turns the standard handler on or off.".
tty(true) -> logger:add_handler(default, logger_std_h, #{}), ok;
tty(false) -> logger:remove_handler(default), ok.

-doc "`unlimited`.".
get_format_depth() -> unlimited.

-doc "The term as it is.".
limit_term(Term) -> Term.
