namespace AllocGen.Analyzers.Checkers;

/// <summary>What code does with one field, and with all that it holds.</summary>
/// <param name="FilledAt">Where it is first given something to own.</param>
/// <param name="IsRental">Whether that is rented from one of .NET's pools.</param>
/// <param name="IsEnded">Whether some of it is ended.</param>
/// <param name="IsPassedOn">Whether some of it is returned, stored elsewhere or lost track of.</param>
/// <param name="IsAliased">Whether it is assigned a container that other code has too.</param>
internal readonly record struct FieldUse(Location? FilledAt, bool IsRental, bool IsEnded, bool IsPassedOn, bool IsAliased)
{
    public FieldUse And(FieldUse other) => new(
        FilledAt ?? other.FilledAt,
        FilledAt is null ? other.IsRental : IsRental,
        IsEnded || other.IsEnded,
        IsPassedOn || other.IsPassedOn,
        IsAliased || other.IsAliased);
}

/// <summary>Records what a function does with fields, for the rules that look at a whole type.</summary>
internal sealed class FieldChecker(Findings findings, ObjectTable objects)
{
    private const int MaxDepth = 16;

    private readonly List<(ISymbol Field, History History, ProgramPoint Point, bool IsRental)> _filled = [];
    private readonly HashSet<ISymbol> _aliased = new(SymbolEqualityComparer.Default);

    /// <summary>Stores a value in a field or, with none, among the items of its owner.</summary>
    public void Store(State state, Value owner, Field? field, Value value, ProgramPoint point)
    {
        bool isOutside = owner.Kind != ValueKind.Object || !state.IsLocal(owner.Id);
        if (isOutside) NoteHandOver(state, value, point);
        if (isOutside && owner.Kind == ValueKind.Object) Record(state, state.Objects[owner.Id], field, value, point);
        if (field is null)
        {
            state.AddItem(owner, value, point);
            return;
        }

        // A setter that is not known may copy, wrap or end what it is given.
        if (field.IsOpaque && !(isOutside && (value.Kind == ValueKind.View || state.Held(value)?.Protocol == Protocol.Reference)))
        {
            state.Escape(value);
            value = default;
        }

        state.Store(owner, field, value, point);
    }

    /// <summary>Notes, for the code fixes, the expression by which each part of a value leaves the function.</summary>
    public static void NoteHandOver(State state, Value value, ProgramPoint point)
    {
        if (value.Kind != ValueKind.Object) return;
        state.HistoryOf(value.Id).HandOvers.Add((point.Syntax, null));
        foreach (Value holder in state.Contents(value).FindAll(part => part.Kind == ValueKind.Object && state.IsLocal(part.Id)))
        {
            foreach (Binding part in state.PartsOf(holder.Id).FindAll(part => part is { Value.Kind: ValueKind.Object, Point: not null }))
            {
                state.HistoryOf(part.Value.Id).HandOvers.Add((part.Point!.Syntax, null));
            }
        }
    }

    /// <summary>A field that was just used holds something, so whoever overwrites it must dispose of that.</summary>
    public static void ClaimBeforeOverwriting(State state, Value owner, Field field, Value replacement, ProgramPoint point)
    {
        if (owner.Kind != ValueKind.Object || !Equals(state.Objects[owner.Id].Path, AccessPath.This)
            || field.Type.Protocol == Protocol.None)
        {
            return;
        }

        Value old = state.Load(owner, field, point);
        if (old.Kind != ValueKind.Object || state.Find(old.Id) is not null || state.Objects[old.Id].Field != field) return;
        bool isHeld =
            state.Knows(old.Id, Fact.Used) || (field.Type.Protocol == Protocol.Reference && Value.Present.Covers(state.RangeOf(old)));
        if (field.Type.Protocol == Protocol.Array)
        {
            // An array is known to be a rented one only where it is swapped for another, as when a buffer grows.
            bool isSetAside =
                !state.RangeOf(old).IsAbsent && state.Bindings.Exists(binding => binding.Slot?.IsVariable == true && binding.Value == old);
            isHeld = (isHeld || isSetAside) && state.Held(replacement)?.Status == Status.Owned;
        }

        if (!isHeld) return;
        state.Put(state.Held(old)! with { Status = Status.Owned, Origin = point, IsDoubtful = true });
    }

    /// <summary>An entry is removed unseen. That is a leak, unless the function has dealt with some item by other means.</summary>
    public void RemoveEntry(State state, Value collection, ProgramPoint point)
    {
        if (collection.Kind != ValueKind.Object || state.Objects[collection.Id] is not { Field.Symbol: { } field, Path: not null } known)
        {
            return;
        }

        findings.Add(new(Mistakes.EntryDropped, point, known.History, point, null)
        {
            OwningField = field,
            DropsItem = true,
            Proviso = () =>
                !objects.All.Any(other => other.History.Has(Events.Ended | Events.ItemsEnded | Events.ItemsLeft | Events.Escaped)),
        });
    }

    public Dictionary<ISymbol, FieldUse> Uses()
    {
        var uses = new Dictionary<ISymbol, FieldUse>(SymbolEqualityComparer.Default);
        foreach (ISymbol field in _aliased) Add(field, new() { IsAliased = true });
        foreach ((ISymbol field, History history, ProgramPoint point, bool isRental) in _filled)
        {
            // What is filed in two places is released through one of them.
            bool isSole = !history.Has(Events.Ended | Events.Escaped) && history.HandOvers.Count <= 1;
            if (isSole) Add(field, new(point.Syntax.GetLocation(), isRental, false, false, false));
        }

        foreach (AbstractObject known in objects.All)
        {
            Events events =
                known.History.Events & (known.Type.Protocol == Protocol.Array ? ~(Events.ItemsEnded | Events.ItemsLeft) : ~Events.None);
            bool isEnded = (events & (Events.Ended | Events.ItemsEnded | Events.ItemsTaken)) != 0;
            bool isPassedOn = (events & (Events.Escaped | Events.Left | Events.ItemsLeft)) != 0
                || (known.Type.Protocol == Protocol.Array && (events & Events.ViewEscaped) != 0);
            if (known.Type.IsScalar || !(isEnded || isPassedOn)) continue;
            foreach (ISymbol field in FieldsTo(known)) Add(field, new(null, false, isEnded, isPassedOn, false));
        }

        return uses;

        void Add(ISymbol field, FieldUse use) => uses[field] = uses.TryGetValue(field, out FieldUse before) ? before.And(use) : use;
    }

    private static IEnumerable<ISymbol> FieldsTo(AbstractObject? part)
    {
        for (int depth = 0; part is not null && depth < MaxDepth; part = part.Whole ?? part.History.TakenFrom, depth++)
        {
            if ((part.Field?.Symbol ?? part.History.ReadFrom) is { } field) yield return field;
        }
    }

    private void Record(State state, AbstractObject owner, Field? field, Value value, ProgramPoint point)
    {
        bool isNew = value.Kind == ValueKind.Range
            || (value.Kind == ValueKind.Object && state.Objects[value.Id].Path is null && state.Find(value.Id) is not null);
        if (field is { Symbol: { } assigned, Type.Protocol: Protocol.None } && !isNew && !point.IsInCallee) _aliased.Add(assigned);

        // A callee's own fields are recorded with the callee.
        IEnumerable<ISymbol> fields = field?.Symbol is { } own && !point.IsInCallee ? FieldsTo(owner).Append(own) : FieldsTo(owner);
        foreach (Value part in state.Contents(value))
        {
            if (state.Held(part) is not { Status: Status.Owned or Status.Sent or Status.Consumed } owned
                || owned.Protocol is Protocol.Map or Protocol.Scope)
            {
                continue;
            }

            if (state.Objects[owned.Id] is { Path: not null, IsGiven: false }) continue;
            foreach (ISymbol filled in fields) _filled.Add((filled, state.HistoryOf(owned.Id), point, owned.IsRental));
        }
    }
}
