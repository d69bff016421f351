%%% Applications: their resource files, their environments, and starting their top supervisors.
-module(application).
-export([load/1, unload/1, loaded_applications/0, which_applications/0, get_key/2, get_all_key/1,
         get_env/1, get_env/2, get_env/3, get_all_env/1, set_env/1, set_env/3, set_env/4, unset_env/2,
         get_application/0, get_application/1, start/1, start/2, ensure_started/1, ensure_all_started/1,
         ensure_all_started/2, stop/1]).

-define(ALWAYS, [kernel, stdlib]).
-define(KNOWN, [description, id, vsn, modules, registered, included_applications, applications, mod]).

-doc "Reads the `.app.src` or `.app`, and over its `env` what `sys.config` has.".
load({application, Name, Keys}) ->
    case loaded() of
        #{Name := _} -> {error, {already_loaded, Name}};
        Loaded ->
            Given = [Pair || Config <- '$system':config(), {App, Env} <- Config, App =:= Name, Pair <- Env],
            Defaults = maps:from_list(proplists:get_value(env, Keys, [])),
            '$system':put({env, Name}, maps:merge(maps:merge(Defaults, env(Name)), maps:from_list(Given))),
            '$system':put(loaded, Loaded#{Name => Keys})
    end;
load(Name) when is_atom(Name) ->
    case '$system':resource(Name) of
        [{application, Name, _} = Resource] -> load(Resource);
        false when Name =:= kernel; Name =:= stdlib; Name =:= lfe -> load({application, Name, []});
        false -> {error, {"no such file or directory", atom_to_list(Name) ++ ".app"}};
        Other -> {error, {bad_application, Other}}
    end.

-doc "Forgets an application and its environment.".
unload(Name) ->
    case {is_map_key(Name, loaded()), lists:keymember(Name, 1, running())} of
        {false, _} -> {error, {not_loaded, Name}};
        {true, true} -> {error, {running, Name}};
        {true, false} -> '$system':put({env, Name}, #{}), '$system':put(loaded, maps:remove(Name, loaded()))
    end.

loaded() -> '$system':get(loaded, #{}).

running() -> '$system':get(running, []).

env(Name) -> '$system':get({env, Name}, #{}).

%% These two are loaded before any program starts.
keys(Name) ->
    _ = lists:member(Name, ?ALWAYS) andalso load(Name),
    maps:find(Name, loaded()).

described(Names) -> [{Name, element(2, get_key(Name, description)), element(2, get_key(Name, vsn))} || Name <- Names].

-doc "The name, description and version of each loaded application.".
loaded_applications() -> described(lists:usort(?ALWAYS ++ maps:keys(loaded()))).

-doc "The same for each running one.".
which_applications() -> described([Name || {Name, _} <- running()] ++ lists:reverse(?ALWAYS)).

-doc "`{ok, Value}` for a key of the resource file, or `undefined`.".
get_key(Name, Key) ->
    case {keys(Name), lists:member(Key, ?KNOWN)} of
        {{ok, _}, _} when Key =:= env -> {ok, get_all_env(Name)};
        {{ok, Keys}, true} -> {ok, proplists:get_value(Key, Keys, [])};
        _ -> undefined
    end.

-doc "`{ok, Keys}`, or `undefined`.".
get_all_key(Name) ->
    case keys(Name) of
        {ok, Keys} -> {ok, [{env, get_all_env(Name)} | [{Key, proplists:get_value(Key, Keys, [])} || Key <- ?KNOWN]]};
        error -> undefined
    end.

-doc "A setting of the application that this process belongs to.".
get_env(Key) ->
    case get_application() of
        {ok, Name} -> get_env(Name, Key);
        undefined -> undefined
    end.

-doc "`{ok, Value}` for a setting, or `undefined`.".
get_env(Name, Key) ->
    case env(Name) of
        #{Key := Value} -> {ok, Value};
        #{} -> undefined
    end.

-doc "A setting, or a default.".
get_env(Name, Key, Default) -> maps:get(Key, env(Name), Default).

-doc "All settings.".
get_all_env(Name) -> maps:to_list(env(Name)).

-doc "Changes settings given as in `sys.config`.".
set_env(Config) -> [set_env(Name, Key, Value) || {Name, Env} <- Config, {Key, Value} <- Env], ok.

-doc "Changes a setting.".
set_env(Name, Key, Value) -> '$system':put({env, Name}, (env(Name))#{Key => Value}).

-doc "The same; the options change nothing.".
set_env(Name, Key, Value, _Options) -> set_env(Name, Key, Value).

-doc "Removes a setting.".
unset_env(Name, Key) -> '$system':put({env, Name}, maps:remove(Key, env(Name))).

-doc "`{ok, Name}` of the application that started this process, or `undefined`.".
get_application() -> get_application(self()).

-doc "The same for a process, or for a module of a loaded application.".
get_application(Pid) when is_pid(Pid) ->
    {dictionary, Dictionary} = process_info(Pid, dictionary),
    Line = [Pid | proplists:get_value('$ancestors', Dictionary, [])],
    case [Name || {Name, Master} <- running(), lists:member(Master, Line)] of
        [Name | _] -> {ok, Name};
        [] -> undefined
    end;
get_application(Module) ->
    case '$system':application(Module) of
        {Name, _} -> case keys(Name) of {ok, _} -> {ok, Name}; error -> undefined end;
        false -> undefined
    end.

is_running(Name) -> lists:member(Name, ?ALWAYS) orelse lists:keymember(Name, 1, running()).

%% OTP's own applications serve as libraries here, so none of their processes is started.
is_library(Name) -> lists:member(Name, [compiler, crypto, lfe, sasl, syntax_tools, runtime_tools]).

needs(Name) -> [Other || {ok, All} <- [get_key(Name, applications)], Other <- All, not is_running(Other)].

with_loaded(Name, Next) ->
    case load(case is_library(Name) of true -> {application, Name, []}; false -> Name end) of
        {error, {already_loaded, _}} -> Next();
        ok -> Next();
        Error -> Error
    end.

-doc "Starts an application whose dependencies run.".
start(Name) ->
    with_loaded(Name, fun() ->
        case {is_running(Name), needs(Name)} of
            {true, _} -> {error, {already_started, Name}};
            {false, [Other | _]} -> {error, {not_started, Other}};
            {false, []} -> launch(Name, get_key(Name, mod))
        end
    end).

-doc "The same; every application is temporary.".
start(Name, _Type) -> start(Name).

launch(Name, {ok, {Module, Argument}}) ->
    Caller = self(),
    {Master, Watch} = spawn_monitor(fun() -> master(Caller, Name, Module, Argument) end),
    receive
        {'$started', Master} -> demonitor(Watch, [flush]), ok;
        {'DOWN', Watch, _, _, Reason} -> forget(Name), {error, {Reason, {Module, start, [normal, Argument]}}}
    end;
launch(Name, _) -> '$system':put(running, [{Name, none} | running()]).

forget(Name) -> '$system':put(running, lists:keydelete(Name, 1, running())).

%% The parent of the top supervisor.
master(Caller, Name, Module, Argument) ->
    process_flag(trap_exit, true),
    '$system':put(running, [{Name, self()} | running()]),
    {Top, State} =
        case Module:start(normal, Argument) of
            {ok, Pid} -> {Pid, []};
            {ok, Pid, Given} -> {Pid, Given};
            {error, Reason} -> exit(Reason);
            Other -> exit({bad_return, Other})
        end,
    Caller ! {'$started', self()},
    Watch = monitor(process, Top),
    Last = receive
               '$stop' ->
                   New = case erlang:function_exported(Module, prep_stop, 1) of
                             true -> Module:prep_stop(State);
                             false -> State
                         end,
                   exit(Top, shutdown),
                   receive {'DOWN', Watch, _, _, _} -> New after 5000 -> exit(Top, kill), New end;
               {'DOWN', Watch, _, _, _} -> State
           end,
    forget(Name),
    catch Module:stop(Last).

-doc "`start`, which is content if it runs already.".
ensure_started(Name) ->
    case start(Name) of
        {error, {already_started, _}} -> ok;
        Result -> Result
    end.

-doc "Starts applications after all that they depend on, and gives `{ok, Started}`.".
ensure_all_started(Names) when is_list(Names) -> start_all(Names, [], []);
ensure_all_started(Name) -> ensure_all_started([Name]).

-doc "The same; every application is temporary.".
ensure_all_started(Names, _Type) -> ensure_all_started(Names).

%% `Waiting` are those that wait for these, so that a circle ends.
start_all([], _, Started) -> {ok, Started};
start_all([Name | Names], Waiting, Started) ->
    Needed = fun() -> start_all(needs(Name) -- Waiting, [Name | Waiting], Started) end,
    case is_running(Name) orelse with_loaded(Name, fun() -> {needed, Needed()} end) of
        true -> start_all(Names, Waiting, Started);
        {needed, {ok, More}} ->
            case start(Name) of
                ok -> start_all(Names, Waiting, More ++ [Name]);
                {error, Reason} -> {error, {Name, Reason}}
            end;
        {needed, Error} -> Error;
        {error, Reason} -> {error, {Name, Reason}}
    end.

-doc "Shuts an application's top supervisor down, and waits for that.".
stop(Name) ->
    case lists:keyfind(Name, 1, running()) of
        false -> {error, {not_started, Name}};
        {_, none} -> forget(Name);
        {_, Master} ->
            Watch = monitor(process, Master),
            Master ! '$stop',
            receive {'DOWN', Watch, _, _, _} -> forget(Name) end
    end.
