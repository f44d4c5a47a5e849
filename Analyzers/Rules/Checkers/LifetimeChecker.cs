namespace AllocGen.Analyzers.Checkers;

/// <summary>Checks that a resource is alive when it is used, and is ended once, by its owner.</summary>
/// <param name="findings">Where mistakes go.</param>
/// <param name="maps">Has a say in when a reference may end.</param>
/// <param name="work">So has this.</param>
/// <param name="hasAwaited">True once the function has returned to its caller with work left to do.</param>
/// <param name="hasGuessed">True once the path has guessed at a test that may have guarded an ending.</param>
internal sealed class LifetimeChecker(Findings findings, MapChecker maps, WorkChecker work, Slot hasAwaited, Slot hasGuessed)
{
    /// <summary>Splits the path on whether a reference is alive.</summary>
    public static void TestAlive(State state, Value value, Slot result)
    {
        if (state.Held(value) is not { } reference)
        {
            state[result] = Value.Of(value.IsAbsent ? false : null);
            return;
        }

        state.Split(state.RangeOf(value), Value.Present, (path, range, isAlive) =>
        {
            path.Refine(value, range);
            path[result] = Value.Of(isAlive);

            // Whoever consumed it has not ended it yet, and the code has made sure of that.
            if (isAlive && reference.Status == Status.Consumed) path.Put(reference.Become(Status.Escaped));
        });
    }

    /// <summary>A reference that was never acquired is one of those that are not alive.</summary>
    public static void TestDefault(State state, Value value, Slot result)
    {
        state[result] = Value.Of(value.IsAbsent ? true : null);
        if (state.Held(value) is not { } reference) return;
        if (!reference.HasEnded && !Value.Present.Covers(state.RangeOf(value)))
        {
            State absent = state.Fork();
            absent.Refine(value, Value.Dead);
            absent[result] = Value.Of(true);
        }

        state[result] = Value.Of(false);
    }

    /// <summary>Gives a value to whatever thread takes it, and with it the references that it merely carries.</summary>
    public static void Send(State state, Value value, ProgramPoint point)
    {
        if (state.Held(value) is not { HasEnded: false, Status: not Status.Error } resource) return;
        if (resource.Protocol == Protocol.Holder && state.Objects[value.Id].IsValueLike)
        {
            foreach (Binding part in state.PartsOf(value.Id))
            {
                if (!state.IsLocal(part.Value.Id) || part.Value.Id < value.Id) Send(state, part.Value, part.Point ?? point);
            }
        }
        else if (resource.Protocol == Protocol.Holder)
        {
            state.HistoryOf(resource.Id).IsSent = true;
        }
        else if (resource.Protocol == Protocol.Reference)
        {
            state.Put(resource.Become(Status.Sent, point));
        }
    }

    /// <summary>Spoils the views of a resource that lives on.</summary>
    public static void Invalidate(State state, Value value, ProgramPoint point)
    {
        if (value.Kind != ValueKind.Object || state.Create(Protocol.Owner, point, Status.Foreign) is not { } old) return;
        state.Replace(value.View, state.Put(old.Become(Status.Ended, point)).Value.View);
        if (state.Objects[value.Id].Path is not null) state.Learn(value.Id, Fact.Reset);
    }

    /// <summary>Records a use, and reports it if it comes too late.</summary>
    public void Use(State state, Value value, ProgramPoint point)
    {
        if (!value.Refers) return;
        History history = state.HistoryOf(value.Id);
        history.FirstUseEnd = Math.Min(history.FirstUseEnd, point.Syntax.Span.End);
        RequireAlive(state, value, point);
    }

    /// <summary>Reports a value that has ended. Code that only stores one needs this much, and does not touch its bytes.</summary>
    public void RequireAlive(State state, Value value, ProgramPoint point)
    {
        if (state.Behind(value) is not { } resource) return;
        if (resource.Protocol == Protocol.Decorator && state.Load(value, Field.Inner, point) is { } inner && !state.IsLocal(inner.Id))
        {
            RequireAlive(state, inner, point);
        }

        Mistake? mistake = resource switch
        {
            { Protocol: Protocol.Reference, Status: Status.Sent } => Mistakes.UsedAfterSending,
            { Protocol: Protocol.Reference, HasEnded: true } or { IsRental: true, Status: Status.Ended } => Mistakes.UsedAfterEnd,
            { Protocol: Protocol.Owner, Status: Status.Ended } => Mistakes.UsedAfterDisposal,
            { Protocol: Protocol.Map, HasEnded: true } => Mistakes.UsedAfterUnmapping,
            { Protocol: Protocol.Allocation, HasEnded: true } => Mistakes.UsedAfterDrop,
            _ => null,
        };
        if (mistake is not null) findings.Fail(state, mistake, resource, point, resource.Change);
        else if (state.Objects[resource.Id] is { Path: { } path } input) NoteUse(state, input, path, resource);
    }

    /// <summary>Ends a resource. Returns false if that was a mistake, after which the path says no more of it.</summary>
    public bool End(State state, Value value, Ending ending, ProgramPoint point)
    {
        if (ending == Ending.Return && !CanReturn(state, ref value, point)) return false;
        if (state.Held(value) is not { } resource) return true;
        if (resource.Status == Status.Error) return false;
        if (resource.IsContainer || resource.Protocol == Protocol.Arena)
        {
            EndContainer(state, resource, ending, point);
            return true;
        }

        if (resource.Protocol == Protocol.None && ending is Ending.Release or Ending.Return)
        {
            resource = resource with { Protocol = ending == Ending.Return ? Protocol.Array : Protocol.Reference };
        }

        if (!CheckEnding(state, resource, ending, point)) return false;
        if (resource.HasEnded) return true;
        if (ending == Ending.Consume) state.HistoryOf(resource.Id).HandOvers.Add((point.Syntax, null));
        else if (resource.Protocol == Protocol.Scope) ArenaChecker.Drop(state, resource.Group, resource, point);
        else if (!PassViewsToSibling(state, resource)) work.CheckEnd(state, resource, point);

        maps.CheckEnd(state, resource, point);
        state.Settle(resource.Id, ending == Ending.Consume ? Events.Left : Events.Ended);
        state.Put(resource.Become(ending == Ending.Consume ? Status.Consumed : Status.Ended, point) with { Ending = ending });
        return true;
    }

    /// <summary>An object that owns a buffer is disposed, so the views that it gave out through an interface are stale.</summary>
    public void EndViewsOfHolder(State state, Value holder, ProgramPoint point)
    {
        if (state.Held(holder)?.Protocol != Protocol.Holder || !state.Bindings.Exists(binding => binding.Value == holder.View)) return;

        // One that is kept elsewhere too may count its users.
        if (state.HistoryOf(holder.Id).Has(Events.Left)) return;
        if (state.OwnedIn(holder) is not { } owned) return;
        if (state.Create(owned.IsRental ? Protocol.MemoryOwner : Protocol.Owner, point, Status.Foreign) is not { } viewed) return;
        state.Replace(holder.View, viewed.Value.View);
        End(state, viewed.Value, Ending.Dispose, point);
    }

    /// <summary>Ends a reference and returns its successor, which has the same bytes if it is only moved.</summary>
    public Value Succeed(State state, Value value, Ending ending, bool keepsBuffer, ProgramPoint point)
    {
        Resource? original = state.Held(value);
        if (state.Create(
            original?.Protocol is Protocol.Owner or Protocol.Map ? original.Protocol : Protocol.Reference,
            point,
            Status.Owned) is not { } made)
        {
            End(state, value, ending, point);
            return default;
        }

        if (keepsBuffer && original is not null) made = made with { Group = original.Group, Sharing = original.Sharing };
        state.Put(made with { IsCertain = true });
        if (keepsBuffer && original is { HasEnded: false }) state.Replace(value.View, made.Value.View);
        if (End(state, value, ending, point))
        {
            // The successor now stands for the old one among the references of the buffer.
            if (state.Find(value.Id) is { Status: Status.Consumed } consumed && value.Refers) state.Put(consumed with { Group = 0 });
            return made.Value;
        }

        state.RemoveRecord(made.Id);
        return default;
    }

    // A view is good for as long as any reference to its buffer is.
    private static bool PassViewsToSibling(State state, Resource ending)
    {
        if (ending.Protocol is not (Protocol.Reference or Protocol.Owner) || ending.Group == 0) return false;
        Resource? sibling = state.Resources.Append(state.Behind(Value.Object(ending.Group))!).FirstOrDefault(other =>
            other.Group == ending.Group && other.Id != ending.Id
            && other is { Protocol: Protocol.Reference or Protocol.Owner, Status: not (Status.Ended or Status.Error) });
        if (sibling is null) return false;
        state.Replace(ending.Value.View, sibling.Status is Status.Sent or Status.Consumed ? default : sibling.Value.View);
        return true;
    }

    private void NoteUse(State state, AbstractObject input, AccessPath path, Resource resource)
    {
        if (state[hasAwaited].Truth == true) input.History.Events |= Events.ReadLate;

        // A reference that was tested first is not used if it has ended.
        if (resource.Protocol == Protocol.Reference && Value.Present.Covers(state.RangeOf(input.Value))) return;
        input.History.Events |= Events.Read;
        if (path.Parent is not null && resource.Protocol != Protocol.None) state.Learn(input.Id, Fact.Used);
    }

    private bool CanReturn(State state, ref Value array, ProgramPoint point)
    {
        bool isSure = state[hasGuessed].Truth != true;
        if (array == Value.Null && isSure && !point.IsInCallee) findings.Add(new(RentalMistakes.NullReturned, point, new(), point, null));
        if (state.Behind(array) is not { Protocol: Protocol.Array or Protocol.None } resource) return false;
        array = resource.Value;
        if (resource is not { Status: Status.Foreign, IsCertain: true }) return true;
        isSure |= state.HistoryOf(resource.Id).IsResized;
        if (isSure) findings.Fail(state, RentalMistakes.ForeignReturned, resource, point, resource.Origin);
        return false;
    }

    private void EndContainer(State state, Resource container, Ending ending, ProgramPoint point)
    {
        if (container.Protocol == Protocol.Arena)
        {
            if (ending == Ending.Dispose) ArenaChecker.Drop(state, container.Group, null, point);
        }
        else if (container.Protocol == Protocol.Decorator && ending == Ending.Dispose)
        {
            Value inner = state.Load(container.Value, Field.Inner, point);
            state.RemoveRecord(container.Id);
            foreach (Binding part in state.PartsOf(container.Id)) state.Remove(part.Key);
            End(state, inner, ending, point);
        }
        else
        {
            EndViewsOfHolder(state, container.Value, point);
            state.Escape(container.Value);
        }
    }

    private bool CheckEnding(State state, Resource resource, Ending ending, ProgramPoint point)
    {
        // The caller and the handler of an exception see no value, so nothing was handed to them.
        bool wasHandedOver =
            point.IsCleanup && state.InFlight is null or { IsExplicit: true } && resource.Status is Status.Sent or Status.Consumed;
        if (wasHandedOver && resource.Protocol is Protocol.Reference or Protocol.Map)
        {
            findings.Fail(
                state,
                resource.Protocol == Protocol.Map ? Mistakes.MapHandedOver : Mistakes.HandedOverUnderCleanup,
                resource,
                resource.Change!,
                point);
            return false;
        }

        if (resource is { Protocol: Protocol.Reference, Status: Status.Borrowed } && !point.IsInStorage && state[hasGuessed].Truth != true)
        {
            Finding finding = Findings.About(state, Mistakes.BorrowedEnded, resource, point, resource.Origin)!;
            findings.Add(finding with { IsAgainstSignature = true });
        }

        Mistake? mistake = resource switch
        {
            { Protocol: Protocol.Reference, Status: Status.Sent } when state.InFlight is null => Mistakes.EndedAfterSending,
            { Protocol: Protocol.Reference, HasEnded: true } when ending != Ending.Dispose => Mistakes.EndedTwice,
            { Protocol: Protocol.Array, Status: Status.Ended } when ending == Ending.Return => Mistakes.EndedTwice,
            { Protocol: Protocol.Map, HasEnded: true } when ending != Ending.Dispose => Mistakes.UnmappedTwice,
            _ => null,
        };
        if (mistake is not null) findings.Fail(state, mistake, resource, point, resource.Change ?? resource.Origin);
        return mistake is null;
    }
}
