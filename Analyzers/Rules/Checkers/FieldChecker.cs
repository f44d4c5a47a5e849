namespace AllocGen.Analyzers.Checkers;

/// <summary>Records what a function does with fields, for the rules that look at a whole type.</summary>
internal sealed class FieldChecker(Findings findings, ObjectTable objects)
{
    private const int MaxDepth = 16;

    private readonly List<(ISymbol Field, History History, ProgramPoint Point, bool IsRental)> _filled = [];
    private readonly HashSet<(ISymbol Field, FieldUse Use)> _noted = [];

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

        // A setter that is not known may wrap or end what it is given. It is taken to keep a view as it is.
        bool isKeptAsIs = value.Kind == ValueKind.View || (isOutside && state.Held(value)?.Protocol == Protocol.Reference);
        if (field.IsOpaque && !isKeptAsIs)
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
        bool isPresent = field.Type.Protocol is Protocol.Reference or Protocol.Array && Value.Present.Covers(state.RangeOf(old));
        bool isHeld = isPresent || state.Knows(old.Id, Fact.Used);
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
        foreach ((ISymbol field, FieldUse use) in _noted) Add(field, use);
        foreach ((ISymbol field, History history, ProgramPoint point, bool isRental) in _filled)
        {
            // What is filed in two places is released through one of them.
            bool isSole = !history.Has(Events.Ended | Events.Escaped) && history.HandOvers.Count <= 1;
            Add(field, isSole ? new() { FilledAt = point.Syntax.GetLocation(), IsRental = isRental } : new() { MayBorrow = true });
        }

        foreach (AbstractObject known in objects.All)
        {
            Events events =
                known.History.Events & (known.Type.Protocol == Protocol.Array ? ~(Events.ItemsEnded | Events.ItemsLeft) : ~Events.None);
            bool isEnded = (events & (Events.Ended | Events.ItemsEnded | Events.ItemsTaken)) != 0;
            bool isPassedOn = (events & (Events.Escaped | Events.Left | Events.ItemsLeft)) != 0
                || (known.Type.Protocol == Protocol.Array && (events & Events.ViewEscaped) != 0);
            if (known.Type.IsScalar || !(isEnded || isPassedOn)) continue;
            foreach (ISymbol field in FieldsTo(known)) Add(field, new() { IsEnded = isEnded, IsPassedOn = isPassedOn });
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
        if (field?.Symbol is { } assigned && !point.IsInCallee)
        {
            bool isPlainArray = state.Held(value) is { Protocol: Protocol.Array, Status: Status.Foreign, IsCertain: true };
            if (isPlainArray) _noted.Add((assigned, new() { GivenPlainArrayAt = point.Syntax.GetLocation() }));
            if (field.Type.Protocol == Protocol.None && !isNew) _noted.Add((assigned, new() { IsAliased = true }));
        }

        // A callee's own fields are recorded with the callee.
        IEnumerable<ISymbol> fields = field?.Symbol is { } own && !point.IsInCallee ? FieldsTo(owner).Append(own) : FieldsTo(owner);
        foreach (Value part in state.Contents(value))
        {
            if (state.Held(part) is not { Protocol: not (Protocol.Map or Protocol.Scope) } held) continue;
            AbstractObject known = state.Objects[held.Id];
            if (held.Status is Status.Owned or Status.Sent or Status.Consumed && known is not { Path: not null, IsGiven: false })
            {
                _filled.AddRange(fields.Select(filled => (filled, known.History, point, held.IsRental)));
            }
            else if (held is { Protocol: Protocol.Reference, Status: Status.Foreign } && known.Whole is not null)
            {
                _noted.UnionWith(fields.Select(filled => (filled, new FieldUse { MayBorrow = true })));
            }
        }
    }
}
