%%% Logging. The standard handler writes one line to standard error, with no time.
-module(logger).
-export([emergency/1, emergency/2, emergency/3, alert/1, alert/2, alert/3, critical/1, critical/2, critical/3,
         error/1, error/2, error/3, warning/1, warning/2, warning/3, notice/1, notice/2, notice/3,
         info/1, info/2, info/3, debug/1, debug/2, debug/3,
         log/2, log/3, log/4, allow/2, macro_log/3, macro_log/4, macro_log/5, compare_levels/2, timestamp/0,
         get_primary_config/0, set_primary_config/1, set_primary_config/2, update_primary_config/1,
         set_module_level/2, unset_module_level/1, add_handler/3, remove_handler/1, get_handler_ids/0,
         get_handler_config/1, set_handler_config/2, set_handler_config/3, update_handler_config/2,
         update_handler_config/3, get_process_metadata/0, set_process_metadata/1, update_process_metadata/1,
         unset_process_metadata/0]).

-define(METADATA, '$logger_metadata$').

-doc "Logs as `emergency` what `log` takes.".
emergency(A) -> log(emergency, A).
emergency(A, B) -> log(emergency, A, B).
emergency(A, B, C) -> log(emergency, A, B, C).

-doc "Logs as `alert` what `log` takes.".
alert(A) -> log(alert, A).
alert(A, B) -> log(alert, A, B).
alert(A, B, C) -> log(alert, A, B, C).

-doc "Logs as `critical` what `log` takes.".
critical(A) -> log(critical, A).
critical(A, B) -> log(critical, A, B).
critical(A, B, C) -> log(critical, A, B, C).

-doc "Logs as `error` what `log` takes.".
error(A) -> log(error, A).
error(A, B) -> log(error, A, B).
error(A, B, C) -> log(error, A, B, C).

-doc "Logs as `warning` what `log` takes.".
warning(A) -> log(warning, A).
warning(A, B) -> log(warning, A, B).
warning(A, B, C) -> log(warning, A, B, C).

-doc "Logs as `notice` what `log` takes.".
notice(A) -> log(notice, A).
notice(A, B) -> log(notice, A, B).
notice(A, B, C) -> log(notice, A, B, C).

-doc "Logs as `info` what `log` takes.".
info(A) -> log(info, A).
info(A, B) -> log(info, A, B).
info(A, B, C) -> log(info, A, B, C).

-doc "Logs as `debug` what `log` takes.".
debug(A) -> log(debug, A).
debug(A, B) -> log(debug, A, B).
debug(A, B, C) -> log(debug, A, B, C).

-doc "Logs a text or a report, or a format or a fun with its argument; then perhaps metadata.".
log(Level, Message) -> log(Level, Message, #{}).
log(Level, Message, Meta) when is_map(Meta), not is_function(Message) -> submit(Level, message(Message), Meta);
log(Level, Format, Arguments) -> log(Level, Format, Arguments, #{}).
log(Level, Format, Arguments, Meta) -> submit(Level, {Format, Arguments}, Meta).

-doc "What the `?LOG` macros call.".
macro_log(Place, Level, Message) -> log(Level, Message, Place).
macro_log(Place, Level, Message, Meta) when is_map(Meta), not is_function(Message) ->
    log(Level, Message, maps:merge(Place, Meta));
macro_log(Place, Level, Format, Arguments) -> log(Level, Format, Arguments, Place).
macro_log(Place, Level, Format, Arguments, Meta) -> log(Level, Format, Arguments, maps:merge(Place, Meta)).

message([{_, _} | _] = Report) -> {report, Report};
message(Text) when is_list(Text); is_binary(Text) -> {string, Text};
message({Format, Arguments} = Both) when is_list(Arguments), not is_atom(Format) -> Both;
message(Report) -> {report, Report}.

submit(Level, Message, Meta) ->
    case {allow(Level, case Meta of #{mfa := {Module, _, _}} -> Module; _ -> undefined end), Message} of
        {false, _} -> ok;
        {true, {Make, Argument}} when is_function(Make) -> submit(Level, message(Make(Argument)), Meta);
        {true, _} ->
            Own = case get_process_metadata() of undefined -> #{}; Map -> Map end,
            All = maps:merge(maps:merge(#{pid => self(), gl => group_leader(), time => timestamp()}, Own), Meta),
            Event = #{level => Level, msg => Message, meta => All},
            [handle(Event, Config) || #{level := Least} = Config <- handlers(), rank(Level) =< rank(Least)],
            ok
    end.

%% OTP reports the end of a server twice, and the second report has only figures about its process.
handle(#{meta := #{domain := [otp, sasl | _]}}, #{module := logger_std_h}) -> ok;
handle(#{level := Level} = Event, #{module := logger_std_h, formatter := {logger_formatter, _}}) ->
    io:format(standard_error, "~s: ~ts~n", [Level, string:trim(text(Event), trailing)]);
handle(Event, #{module := logger_std_h, formatter := {Formatter, Options}}) ->
    io:put_chars(standard_error, Formatter:format(Event, Options));
handle(Event, #{module := Module} = Config) -> Module:log(Event, Config).

text(#{msg := {report, Report}, meta := #{report_cb := Word}} = Event) when is_function(Word, 1) ->
    text(Event#{msg := Word(Report)});
text(#{msg := {report, Report}, meta := #{report_cb := Word}}) ->
    Word(Report, #{depth => unlimited, chars_limit => unlimited, single_line => false});
text(#{msg := {report, Report}}) -> io_lib:format("~tp", [Report]);
text(#{msg := {string, Text}}) -> try io_lib:format("~ts", [Text]) catch error:badarg -> io_lib:format("~tp", [Text]) end;
text(#{msg := {Format, Arguments}}) ->
    try io_lib:format(Format, Arguments)
    catch error:badarg -> io_lib:format("FORMAT ERROR: ~tp - ~tp", [Format, Arguments])
    end.

%% From the most severe, between the two that are only thresholds.
rank(Level) ->
    Levels = [none, emergency, alert, critical, error, warning, notice, info, debug, all],
    case lists:dropwhile(fun(Known) -> Known =/= Level end, Levels) of
        [] -> erlang:error(badarg);
        Rest -> length(Levels) - length(Rest)
    end.

-doc "Whether a module's events of a level are logged.".
allow(Level, Module) ->
    Own = '$system':get({log_level, Module}, undefined),
    rank(Level) =< rank(if Own =:= undefined -> maps:get(level, get_primary_config()); true -> Own end).

-doc "`gt` if the first is more severe, `lt` or `eq`.".
compare_levels(A, B) ->
    case rank(B) - rank(A) of
        0 -> eq;
        More when More > 0 -> gt;
        _ -> lt
    end.

-doc "The virtual time in microseconds.".
timestamp() -> os:system_time(microsecond).

-doc "A map whose `level` is `notice` at first. Filters are kept but not run.".
get_primary_config() -> '$system':get(logger, #{level => notice, filters => [], filter_default => log, metadata => #{}}).

-doc "Changes keys of that map.".
set_primary_config(Changes) -> update_primary_config(Changes).
set_primary_config(Key, Value) -> update_primary_config(#{Key => Value}).

-doc "The same.".
update_primary_config(Changes) ->
    rank(maps:get(level, Changes, all)),
    '$system':put(logger, maps:merge(get_primary_config(), Changes)).

-doc "Gives modules a level of their own, for the events that name them.".
set_module_level(Modules, Level) -> ['$system':put({log_level, It}, Level) || It <- lists:flatten([Modules])], ok.

-doc "Takes that away.".
unset_module_level(Modules) -> set_module_level(Modules, undefined).

handlers() -> '$system':get(handlers, [handler(default, logger_std_h, #{})]).

handler(Id, Module, Config) ->
    Usual = #{level => all, filters => [], filter_default => log, formatter => {logger_formatter, #{}}, config => #{}},
    (maps:merge(Usual, Config))#{id => Id, module => Module}.

-doc "Adds a module whose `log/2` gets each event. `logger_std_h` writes to standard error, whatever it is told.".
add_handler(Id, Module, Config) ->
    case lists:member(Id, get_handler_ids()) of
        true -> {error, {already_exist, Id}};
        false -> '$system':put(handlers, handlers() ++ [handler(Id, Module, Config)])
    end.

-doc "Removes a handler. The first is `default`.".
remove_handler(Id) -> change(Id, fun(_) -> [] end).

-doc "The handlers' names.".
get_handler_ids() -> [Id || #{id := Id} <- handlers()].

-doc "`{ok, Config}`.".
get_handler_config(Id) ->
    case [Config || #{id := Same} = Config <- handlers(), Same =:= Id] of
        [Config] -> {ok, Config};
        [] -> {error, {not_found, Id}}
    end.

-doc "Replaces a handler's settings, or one of them, such as its `level` or `formatter`.".
set_handler_config(Id, Config) -> change(Id, fun(#{module := Module}) -> [handler(Id, Module, Config)] end).
set_handler_config(Id, Key, Value) -> update_handler_config(Id, Key, Value).

-doc "Changes some of them.".
update_handler_config(Id, Changes) -> change(Id, fun(Config) -> [maps:merge(Config, Changes)] end).
update_handler_config(Id, Key, Value) -> update_handler_config(Id, #{Key => Value}).

change(Id, Change) ->
    case lists:splitwith(fun(#{id := Other}) -> Other =/= Id end, handlers()) of
        {Before, [Config | After]} -> '$system':put(handlers, Before ++ Change(Config) ++ After);
        {_, []} -> {error, {not_found, Id}}
    end.

-doc "What is added to each event of this process, or `undefined`.".
get_process_metadata() -> get(?METADATA).

-doc "Sets that.".
set_process_metadata(Meta) -> put(?METADATA, Meta), ok.

-doc "Adds to it.".
update_process_metadata(Meta) ->
    set_process_metadata(case get_process_metadata() of undefined -> Meta; Old -> maps:merge(Old, Meta) end).

-doc "Removes it.".
unset_process_metadata() -> erase(?METADATA), ok.
