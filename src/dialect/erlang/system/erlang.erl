%%% The functions of the virtual machine that are made of its simpler ones.
-module(erlang).
-export([hibernate/3, fun_info/1, fun_info_mfa/1, send_after/4, start_timer/4, send_nosuspend/2, group_leader/2,
         module_loaded/1, is_builtin/3, iolist_to_iovec/1, external_size/1, bump_reductions/1,
         localtime_to_universaltime/1, localtime_to_universaltime/2, universaltime_to_localtime/1,
         posixtime_to_universaltime/1, universaltime_to_posixtime/1]).

%% The seconds from the year 0 to 1970.
-define(EPOCH, 62167219200).

-doc "Waits for a message, calls a function, and ends the process when that returns.".
hibernate(Module, Name, Arguments) ->
    await_message(),
    apply(Module, Name, Arguments),
    exit(normal).

%% Only a `receive` can wait, so the messages are taken and then put back in their order.
await_message() ->
    case process_info(self(), message_queue_len) of
        {_, 0} -> receive First -> [self() ! Message || Message <- [First | others()]] end;
        _ -> ok
    end.

others() -> receive Message -> [Message | others()] after 0 -> [] end.

-doc "All that `fun_info/2` tells.".
fun_info(Function) -> [erlang:fun_info(Function, Item) || Item <- [module, name, arity, type]].

-doc "A function's module, name and arity.".
fun_info_mfa(Function) -> list_to_tuple([element(2, erlang:fun_info(Function, Item)) || Item <- [module, name, arity]]).

-doc "`send_after/3`; takes `{abs, true}`.".
send_after(Time, To, Message, Options) -> erlang:send_after(delay(Time, Options), To, Message).

-doc "`start_timer/3`; takes `{abs, true}`.".
start_timer(Time, To, Message, Options) -> erlang:start_timer(delay(Time, Options), To, Message).

delay(Time, Options) ->
    case proplists:get_value(abs, Options, false) of
        true -> max(0, Time - erlang:monotonic_time(millisecond));
        false -> Time
    end.

-doc "Sends a message, and gives `true`.".
send_nosuspend(To, Message) -> To ! Message, true.

-doc "`true`, and changes nothing: all output goes to one place.".
group_leader(_Leader, _Pid) -> true.

-doc "Whether a module can be found.".
module_loaded(Module) -> element(1, code:ensure_loaded(Module)) =:= module.

-doc "Whether it is a function of `erlang`.".
is_builtin(Module, Name, Arity) -> Module =:= erlang andalso erlang:function_exported(Module, Name, Arity).

-doc "An I/O list as a list of one binary.".
iolist_to_iovec(Data) -> [iolist_to_binary(Data)].

-doc "The size of `term_to_binary`'s result.".
external_size(Term) -> byte_size(term_to_binary(Term)).

-doc "`true`.".
bump_reductions(_Count) -> true.

-doc "The same time, since the zone is UTC.".
localtime_to_universaltime({{_, _, _}, {_, _, _}} = Time) -> Time.

-doc "The same.".
localtime_to_universaltime(Time, _IsSummer) -> localtime_to_universaltime(Time).

-doc "The same.".
universaltime_to_localtime(Time) -> localtime_to_universaltime(Time).

-doc "Seconds since 1970 as a date and a time.".
posixtime_to_universaltime(Seconds) -> calendar:gregorian_seconds_to_datetime(Seconds + ?EPOCH).

-doc "A date and a time as seconds since 1970.".
universaltime_to_posixtime(Time) -> calendar:datetime_to_gregorian_seconds(Time) - ?EPOCH.
