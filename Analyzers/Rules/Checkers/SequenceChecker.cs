namespace AllocGen.Analyzers.Checkers;

/// <summary>Decides whose the items of a collection or sequence are, and records what an iterator yields.</summary>
internal sealed class SequenceChecker(LifetimeChecker lifetime)
{
    private readonly HashSet<(History History, bool IsRental)> _viewed = [];
    private bool _yieldsOwned;
    private bool _yieldsBorrowed;

    /// <summary>Whose the items of this function are, if it is an iterator.</summary>
    public Yield Yield => _viewed.FirstOrDefault(view => view.History.Has(Events.Ended)) switch
    {
        { History: not null } view => view.IsRental ? Yield.TransientRental : Yield.Transient,
        _ => _yieldsOwned && !_yieldsBorrowed ? Yield.Owned : Yield.Borrowed,
    };

    /// <summary>An item that stays where it is. One of an iterator that lends views is stale as soon as the query has run.</summary>
    public static Value Peek(State state, Value collection, StaticType type, bool endsIteration, ProgramPoint point, object? name)
    {
        Resource? source = state.Behind(collection);
        if (source?.Protocol == Protocol.Array) return default;
        if (source is { Yield: >= Yield.Transient } && endsIteration
            && state.Create(BufferOf(source), point, Status.Foreign, name) is { } buffer)
        {
            return state.Put(buffer.Become(Status.Ended, point)).Value.View;
        }

        return state.CreateOpaque(point, type, collection, name);
    }

    /// <summary>The item that a <see langword="foreach"/> gets.</summary>
    public static Value Current(State state, Value sequence, StaticType type, IReadOnlyList<Field> cargo, ProgramPoint point)
    {
        Resource? source = state.Held(sequence);
        if (source is { Yield: >= Yield.Transient })
        {
            Resource? buffer =
                state.Resources.Find(other => other.Parent == source.Id) ?? state.Create(BufferOf(source), point, Status.Foreign);
            return buffer is null ? default : state.Put(buffer with { Parent = source.Id }).Value.View;
        }

        bool isOwnable = type.Protocol is Protocol.Reference or Protocol.Map or Protocol.Owner;
        if (source is null or { Yield: Yield.Borrowed } || !(isOwnable || cargo.Count > 0))
        {
            return Peek(state, sequence, type, false, point, null);
        }

        if (state.Create(isOwnable ? type.Protocol : Protocol.Holder, point, isOwnable ? Status.Owned : Status.Foreign) is not { } item)
        {
            return default;
        }

        state.Put(item with { Sharing = isOwnable && source.Yield == Yield.Received ? Sharing.Possible : Sharing.None });
        state.Objects[item.Id].IsValueLike = true;
        foreach (Field field in cargo)
        {
            if (state.Create(Protocol.Reference, point, Status.Owned, field.Key) is not { } carried) continue;
            state.HistoryOf(carried.Id).IsWrapped = true;
            state.Bind(item.Id, field, state.Put(carried with { IsDoubtful = true }).Value, null);
        }

        return item.Value;
    }

    /// <summary>The iterator runs its finally blocks, and ends the buffer that it lent views of.</summary>
    public void Finish(State state, Value sequence, ProgramPoint point)
    {
        if (state.Held(sequence) is not { Yield: >= Yield.Transient }
            || state.Resources.Find(other => other.Parent == sequence.Id) is not { } buffer)
        {
            return;
        }

        lifetime.End(state, state.Put(buffer with { Parent = 0 }).Value, Ending.Dispose, point);
    }

    public void YieldReturn(State state, Value value, bool isOnlyLent, ProgramPoint point)
    {
        lifetime.Use(state, value, point);
        List<Resource> parts = [.. state.Contents(value).Select(part => state.Behind(part)!).Where(part => !part.IsContainer)];
        foreach (Resource part in parts)
        {
            bool isViewed = part.Protocol == Protocol.Array || !state.Contents(value).Contains(part.Value);
            if (isViewed && state.Objects[part.Id].Path is null) _viewed.Add((state.HistoryOf(part.Id), part.IsRental));
            if (isViewed || part.Protocol == Protocol.None) continue;
            if (part.Status == Status.Owned) _yieldsOwned = true;
            else _yieldsBorrowed = true;
        }

        if (isOnlyLent) return;
        if (state.Held(value)?.Protocol == Protocol.Reference)
        {
            state.HistoryOf(value.Id).HandOvers.Add((point.Syntax, null));
            state.AddItem(state.Objects.Outside.Value, value, point);
        }
        else if (value.Kind == ValueKind.Object)
        {
            state.Escape(value);
        }
    }

    private static Protocol BufferOf(Resource sequence) => sequence.Yield == Yield.TransientRental ? Protocol.MemoryOwner : Protocol.Owner;
}
