namespace AllocGen.Analyzers.Checkers;

/// <summary>Follows tasks from their start to their await, so that it knows which buffers are still in use.</summary>
internal sealed class WorkChecker(Findings findings)
{
    // The arguments of work that some path waits for through the collection that it is in, and so perhaps every path that runs.
    private readonly HashSet<ProgramPoint?> _awaitedAsItems = [];

    /// <summary>Makes the task of a call, which delivers a result and until then uses some of the arguments.</summary>
    public static Value Start(State state, Value result, List<(Value Value, ProgramPoint Point)> used, ProgramPoint point)
    {
        if (result.Kind == ValueKind.Unknown && used.Count == 0) return default;
        if (state.Create(Protocol.Task, point, Status.Foreign, nameof(Start)) is not { } task)
        {
            state.Escape(result);
            return default;
        }

        if (result.Kind != ValueKind.Unknown) state.Bind(task.Id, Field.Result, result, point);
        foreach ((Value value, ProgramPoint argument) in used)
        {
            LoseResults(state, value);
            IEnumerable<Value> parts = state.Held(value) switch
            {
                { Protocol: Protocol.Collection } => state.Contents(value).Where(part => state.Held(part)?.Protocol == Protocol.Task),
                { Protocol: Protocol.Task or Protocol.Closure } => [value],
                { IsContainer: true } => [],
                _ => [value.View],
            };
            foreach (Value part in parts) state.Put(new Binding(Binding.KeyOfItem(task.Id, part), part, null, argument));
        }

        return task.Value;
    }

    /// <summary>Nothing can await the task, so it goes on until the function waits for another thread.</summary>
    public static void Detach(State state, Value task)
    {
        if (state.Held(task) is not { Protocol: Protocol.Task }) return;
        foreach (Binding item in state.ItemsOf(task.Id))
        {
            state.Remove(item.Key);
            state.UseInBackground(item);
        }
    }

    /// <summary>Code that is not followed may take what these tasks deliver.</summary>
    public static void LoseResults(State state, Value tasks)
    {
        foreach (Value part in state.Contents(tasks))
        {
            if (state.Held(part) is { Protocol: Protocol.Task }) state.Escape(TakeResult(state, part.Id));
        }
    }

    /// <summary>A call on a task has thrown, which is taken to mean that its work has failed, and uses nothing any more.</summary>
    public static void Fail(State state, Value task)
    {
        if (state.Held(task) is not { Protocol: Protocol.Task }) return;
        foreach (Binding item in state.ItemsOf(task.Id)) state.Remove(item.Key);
    }

    /// <summary>The code asks whether the task is done, and so has a plan for both answers.</summary>
    public static void Poll(State state, Value task)
    {
        if (state.Held(task) is not { Protocol: Protocol.Task }) return;
        state.Escape(TakeResult(state, task.Id));
        foreach (Binding item in state.ItemsOf(task.Id))
        {
            state.Remove(item.Key);
            foreach (Value used in state.Contents(item.Value)) state.Doubt(Value.Object(used.Id));
        }
    }

    /// <summary>The task has finished, and with it all that it waited for. Returns what it delivers.</summary>
    public Value Complete(State state, Value task)
    {
        if (!task.Refers) return default;
        AbstractObject known = state.Objects[task.Id];
        known.History.Events |= Events.Awaited;
        if (known.Container is { } collection)
        {
            _awaitedAsItems.UnionWith(state.Contents(collection.Value)
                .SelectMany(part => state.ItemsOf(part.Id))
                .Select(item => item.Point));
            Complete(state, collection.Value);
        }

        if (state.Held(task) is not { Protocol: Protocol.Task or Protocol.Collection } work) return default;
        foreach (Binding item in state.ItemsOf(task.Id))
        {
            if (work.Protocol == Protocol.Task) state.Remove(item.Key);
            if (state.Behind(item.Value) is { Protocol: Protocol.Task or Protocol.None } && state.Objects[item.Value.Id].Container is null)
            {
                Complete(state, item.Value);
            }
        }

        return TakeResult(state, task.Id);
    }

    /// <summary>Code compares two tasks to learn which won a race. Where they are the same, that one has finished.</summary>
    public void Compare(State state, Value first, Value second, Slot result)
    {
        State same = state.Fork();
        (same[result], state[result]) = (Value.Of(true), Value.Of(false));
        List<Resource> running = state.Resources.FindAll(resource => resource.Protocol == Protocol.Task);
        List<Resource> compared = running.FindAll(task => task.Value == first || task.Value == second);
        foreach (Resource task in compared) same.Escape(Complete(same, task.Value));

        // If the winner is not the timer, it is some work.
        if (compared.Count == 0) running.ForEach(task => Poll(state, task.Value));
    }

    /// <summary>Splits off the path on which a wait gives up, and the work goes on with what it was given.</summary>
    /// <param name="state">The path on which the wait lasts.</param>
    /// <param name="task">The work.</param>
    /// <param name="thrown">How the wait fails.</param>
    /// <param name="isHandled">Whether the function catches that. A wait that only guards against a hang does not.</param>
    /// <param name="point">The wait.</param>
    public static void Abandon(State state, Value task, Thrown thrown, bool isHandled, ProgramPoint point)
    {
        if (state.Held(task)?.Protocol != Protocol.Task) return;
        if (!state.Contents(task).Exists(used => used.Kind == ValueKind.View && (isHandled || state.Behind(used)!.IsRental))) return;
        State abandoned = state.Fork();
        abandoned.Update(resource => resource.Status == Status.Owned, resource => resource with { IsDoubtful = true });
        LeakChecker.Raise(abandoned, thrown, point, []);
    }

    public static bool IsInUse(State state, int id) => UsesOf(state, id).Any();

    public void CheckEnd(State state, Resource resource, ProgramPoint point)
    {
        foreach (Binding use in UsesOf(state, resource.Id).ToList())
        {
            state.Remove(use.Key);
            if (state.InFlight is { IsExplicit: false } || use.Point is not { } argument) continue;
            if (Findings.About(state, Mistakes.InWork, resource, argument, point) is { } finding)
            {
                findings.Add(finding with { Proviso = () => !_awaitedAsItems.Contains(argument) });
            }
        }
    }

    private static Value TakeResult(State state, int task)
    {
        long key = Binding.KeyOfField(task, state.Objects.NumberOf(Field.Result));
        Value result = state.Get(key)?.Value ?? default;
        if (result.Refers) state.Remove(key);
        return result;
    }

    private static IEnumerable<Binding> UsesOf(State state, int id) =>
        state.Bindings.Where(binding => binding.IsItem && binding.Value == Value.Object(id).View && IsRunning(state, binding.Owner));

    private static bool IsRunning(State state, int owner) => owner == state.Objects.Background.Id || state.Find(owner)?.Protocol switch
    {
        Protocol.Task => true,
        Protocol.Closure =>
            state.Bindings.Exists(other =>
                other.IsItem && other.Value == Value.Object(owner) && state.Find(other.Owner)?.Protocol == Protocol.Task),
        _ => false,
    };
}
