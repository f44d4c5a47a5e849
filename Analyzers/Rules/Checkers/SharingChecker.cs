namespace AllocGen.Analyzers.Checkers;

/// <summary>Follows which references share a buffer, so that it knows which may write.</summary>
internal sealed class SharingChecker(Findings findings)
{
    /// <summary>Makes a further reference to the same buffer, or a stream or sequence that holds one.</summary>
    public static Value AddRef(State state, Value value, Protocol protocol, ProgramPoint point)
    {
        Resource? original = state.Held(value);
        if (state.Create(protocol, point, Status.Owned) is not { } added) return default;
        if (original is { Status: not Status.Error }) added = added with { Group = original.Group, Sharing = original.Sharing };
        return state.Put(added with { IsCertain = true }).Value;
    }

    /// <summary>The code has made sure that a reference is the only one.</summary>
    public static void AssumeSole(State state, Value value)
    {
        if (state.Held(value) is not { } reference) return;
        state.Put(reference with { Sharing = Sharing.None });
        state.Update(
            other => Shares(reference, other),
            other => other.Status == Status.Owned ? other with { Group = 0 } : other.Become(Status.Error));
    }

    public static void TestWritable(State state, Value value, Slot result)
    {
        Resource? reference = state.Held(value);
        state[result] = Value.Of(reference is not null || value.IsAbsent ? false : null);
        if (reference is not { HasEnded: false }) return;
        State writable = state.Fork();
        writable[result] = Value.Of(true);
        AssumeSole(writable, value);
    }

    /// <summary>Writes to a reference, or through a view that was taken from one.</summary>
    public void Write(State state, Value value, ProgramPoint point)
    {
        if (state.Behind(value) is not { HasEnded: false, Status: not Status.Error } reference) return;
        History history = state.HistoryOf(reference.Id);
        if (reference.Protocol == Protocol.None) history.Events |= Events.Written;
        if (reference.Protocol != Protocol.Reference) return;

        if (FindSibling(state, reference) is { } sibling)
        {
            // If some path empties the collection that the other reference is in, it may be the one that runs.
            History other = state.HistoryOf(sibling.Id);
            Resource later = sibling.Origin.Number > reference.Origin.Number ? sibling : reference;
            Finding finding = Findings.About(state, Mistakes.WrittenWhileShared, reference, point, later.Origin)!;
            findings.Add(sibling.IsDoubtful ? finding with { Proviso = () => !other.Has(Events.Escaped) } : finding);
        }
        else if (value.Kind == ValueKind.Object && reference.Sharing != Sharing.None)
        {
            history.Events |= Events.Written;
            AccessPath? input = state.Objects[reference.Group].Path;
            Mistake mistake = reference.Sharing == Sharing.ReadOnly ? Mistakes.ReadOnlyWritten
                : reference.Status == Status.Borrowed ? Mistakes.ParameterWritten
                : Mistakes.ReceivedWritten;
            if (input is not null) state.HistoryOf(reference.Group).Events |= Events.Written;
            if (input?.Position == 0) return;
            Finding against = Findings.About(state, mistake, reference, point, reference.Origin)!;
            findings.Add(against with { IsAgainstSignature = input is not null });
        }
    }

    // The first reference of a group may have no record, if it came from the caller and nothing has happened to it.
    private static Resource? FindSibling(State state, Resource reference)
    {
        if (state.Resources.Find(other => Shares(reference, other)) is { } sibling) return sibling;
        bool isOfInput = reference.Group > 0 && state.Objects[reference.Group].Path is not null && state.Find(reference.Group) is null;
        return isOfInput && state.Behind(Value.Object(reference.Group)) is { } first
            && Shares(reference, first) && reference.Sharing != Sharing.None
            ? first
            : null;
    }

    private static bool Shares(Resource reference, Resource other) =>
        other.Group == reference.Group && other.Group != 0 && other.Id != reference.Id
        && other is { Protocol: Protocol.Reference or Protocol.Owner, MayHaveEnded: false }
        && other.Status is not (Status.Ended or Status.Escaped or Status.Error);
}
