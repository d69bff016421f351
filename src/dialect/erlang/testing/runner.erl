%%% Runs tests as EUnit represents them. They run one by one in a worker process, which they share as
%%% under EUnit; one that loses it costs only itself, since the next gets a new one.
-module('$tests').
-export([run/2]).

-record(at, {module, function, titles = [], seconds = 5, worker = top}).

%% `Functions` has `{Kind, Module, Name}` for each. `Choice` is `{matching, Text, Skip}` or `{number, N}`.
%% Gives the number of tests that were chosen.
run(Functions, Choice) ->
    put(choice, Choice),
    put(chosen, 0),
    lists:foreach(fun function/1, Functions),
    get(chosen).

function({Kind, Module, Name}) ->
    At = #at{module = Module, function = Name},
    put(number, if Kind =:= generator -> 0; true -> none end),
    case Kind of
        test -> report(At, Name, fun() -> status(job(fun Module:Name/0, At)) end);
        skipped -> report(At, Name, fun() -> skipped end);
        generator -> walk({generator, Module, Name}, At)
    end.

status({ok, _}) -> passed;
status(failed) -> failed.

%% Names the next test, and runs it if it is chosen. `Definition` is a term that has its place.
report(#at{module = Module, function = Function, titles = Titles}, Definition, Run) ->
    Number = case get(number) of none -> none; Last -> put(number, Last + 1), Last + 1 end,
    Name = lists:flatten([atom_to_list(Function), [[$: | integer_to_list(Number)] || Number =/= none],
                          [[$\s | lists:join(" / ", lists:reverse(Titles))] || Titles =/= []]]),
    case is_chosen(get(choice), atom_to_list(Module) ++ ":" ++ Name, Number) of
        true -> '$system':begin_test(Module, Name, Definition), '$system':end_test(Run());
        false -> ok
    end.

is_chosen({number, Wanted}, _, Number) -> Wanted =:= Number andalso count() > 0;
is_chosen({matching, Text, Skip}, Name, _) ->
    (Text =:= [] orelse string:find(plain(Name), plain(Text)) =/= nomatch) andalso count() > Skip.

%% ltest spells a test's hyphens as underscores.
plain(Text) -> [if C =:= $- -> $_; true -> C end || C <- Text].

count() -> put(chosen, get(chosen) + 1), get(chosen).

walk([], _) -> ok;
walk([Tests | Others], At) -> walk(Tests, At), walk(Others, At);
walk(Test, At) when is_function(Test, 0) -> report(At, Test, fun() -> status(job(Test, At)) end);
walk({Line, Test}, At) when is_integer(Line); tuple_size(Line) =:= 3 -> walk(Test, At);
walk({test, Module, Name}, At) -> walk(fun Module:Name/0, At);
walk({generator, Module, Name}, At) when is_atom(Module) -> walk({generator, fun Module:Name/0}, At);
walk({generator, Make}, At) -> given(Make, [], At, fun(Tests) -> walk(Tests, At) end);
walk({with, Value, Tests}, At) ->
    [report(At, Test, fun() -> status(job(fun() -> Test(Value) end, At)) end) || Test <- Tests];
walk({timeout, Seconds, Tests}, At) when is_number(Seconds) -> walk(Tests, At#at{seconds = Seconds});
walk({Order, Tests}, At) when Order =:= inorder; Order =:= inparallel -> walk(Tests, At);
walk({inparallel, _Most, Tests}, At) -> walk(Tests, At);
walk({spawn, Tests}, At) -> within(spawn, At, fun(Inner) -> walk(Tests, Inner) end);
walk(Tuple, At) when tuple_size(Tuple) > 1 -> compound(tuple_to_list(Tuple), At);
walk(Other, At) -> refuse(Other, At).

compound([Title | Rest], At) when is_list(Title); is_binary(Title) ->
    Tests = case Rest of [Only] -> Only; _ -> list_to_tuple(Rest) end,
    case catch unicode:characters_to_list(Title) of
        Text when is_list(Text) -> walk(Tests, At#at{titles = [Text | At#at.titles]});
        _ -> refuse(list_to_tuple([Title | Rest]), At)
    end;
compound([Fixture, Setup | Rest], At) when is_function(Setup) -> compound([Fixture, spawn, Setup | Rest], At);
compound([foreachx, Where, Setup, Pairs], At) -> compound([foreachx, Where, Setup, fun(_, _) -> ok end, Pairs], At);
compound([Fixture, Where, Setup, Tests], At) when is_function(Setup) ->
    compound([Fixture, Where, Setup, fun(_) -> ok end, Tests], At);
compound([setup, Where, Setup, Cleanup, Tests], At) ->
    given(Setup, ["setup"], At, fun(Value) ->
        within(Where, At, fun(Inner) -> instantiate(Tests, Value, Inner) end),
        given(fun() -> Cleanup(Value) end, ["cleanup"], At, fun(_) -> ok end)
    end);
compound([foreach, Where, Setup, Cleanup, All], At) when is_list(All) ->
    [compound([setup, Where, Setup, Cleanup, Tests], At) || Tests <- All];
compound([foreachx, Where, Setup, Cleanup, Pairs], At) when is_list(Pairs) ->
    [compound([setup, Where, fun() -> Setup(X) end, fun(Value) -> Cleanup(X, Value) end, fun(Value) -> Make(X, Value) end], At)
     || {X, Make} <- Pairs];
compound([Module, Name], At) when is_atom(Module), is_atom(Name), Module =/= module -> walk({test, Module, Name}, At);
compound(Other, At) -> refuse(list_to_tuple(Other), At).

instantiate({with, Tests}, Value, At) -> walk({with, Value, Tests}, At);
instantiate(Make, Value, At) when is_function(Make, 1) ->
    given(fun() -> Make(Value) end, [], At, fun(Tests) -> walk(Tests, At) end);
instantiate(Tests, _, At) -> walk(Tests, At).

%% Runs what tests depend on. Its failure counts as that of a test.
given(Function, Titles, At, Next) ->
    case job(Function, At#at{seconds = max(At#at.seconds, 5)}) of
        {ok, Value} -> Next(Value);
        failed -> report(At#at{titles = Titles ++ At#at.titles}, At#at.function, fun() -> failed end)
    end.

refuse(Term, At) -> report(At, At#at.function, fun() -> '$system':refuse(Term), failed end).

within(local, At, Run) -> Run(At);
within(_, At, Run) ->
    Key = make_ref(),
    Run(At#at{worker = Key}),
    case erase(Key) of
        undefined -> ok;
        Worker -> Worker ! '$end'
    end.

job(Function, #at{worker = Key, seconds = Seconds}) ->
    Worker = worker(Key),
    Watch = monitor(process, Worker),
    Worker ! {'$job', self(), Function, Seconds},
    receive
        {'$done', Outcome} -> demonitor(Watch, [flush]), Outcome;
        {'DOWN', Watch, _, _, _} -> failed
    after round(Seconds * 1000) + 1 ->
        '$system':time_out(Seconds),
        receive {'DOWN', Watch, _, _, _} -> failed end
    end.

worker(Key) ->
    case is_pid(get(Key)) andalso is_process_alive(get(Key)) of
        true -> ok;
        false -> put(Key, spawn(fun serve/0))
    end,
    get(Key).

serve() ->
    receive
        {'$job', Runner, Function, Seconds} -> Runner ! {'$done', '$system':attempt(Function, Seconds)}, serve();
        '$end' -> ok
    end.
