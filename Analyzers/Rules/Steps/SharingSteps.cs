using AllocGen.Analyzers.Flow;
using AllocGen.Analyzers.Reporting;

namespace AllocGen.Analyzers.Steps;

/// <summary>Makes a further reference to the same buffer, or a stream that holds one.</summary>
internal sealed class AddRefStep(Slot target, Slot source, Site site, Kind kind) : Step(target, source)
{
    public override void Run(State state, Walker walker)
    {
        var original = state.Held(Source);
        if (MapStep.OpenMap(state, original) is { } map && (map.Lock & Access.Write) != 0)
        {
            walker.Findings.Add(Mistake.SharedUnderWriteMap, original!, site, map.Origin);
        }

        if (state.Create(kind, site, kind == Kind.Stream ? Status.Foreign : Status.Owned) is not { } added) return;
        if (original is { Status: not Status.Excused }) added = added with { Group = original.Group, Sharing = original.Sharing };
        state[Target] = Value.For(state.Put(added with { IsCertain = true }));
    }
}

/// <summary>Writes to a reference, or through a view that was taken from one.</summary>
internal sealed class WriteStep(Slot source, Site site) : Step(Slot.None, source)
{
    public static void Check(State state, Walker walker, Slot slot, Site site)
    {
        if (state.Behind(slot) is not { Kind: Kind.Reference, HasEnded: false, Status: not Status.Excused } reference) return;
        var isDirect = state[slot].Kind == ValueKind.Resource;
        if (state.Resources.Find(other => Shares(reference, other)) is { } sibling)
        {
            var later = sibling.Origin.Number > reference.Origin.Number ? sibling : reference;
            walker.Findings.Add(Mistake.WrittenWhileShared, reference, site, later.Origin);
        }
        else if (isDirect && reference.Sharing != Sharing.None)
        {
            var mistake = reference.Sharing == Sharing.ReadOnly ? Mistake.ReadOnlyWritten
                : reference.Status == Status.Borrowed ? Mistake.ParameterWritten
                : Mistake.ReceivedWritten;
            walker.Findings.Add(mistake, reference, site, reference.Origin);
        }
    }

    public static bool Shares(Resource reference, Resource other) =>
        other.Group == reference.Group && other.Id != reference.Id
        && other is { Kind: Kind.Reference or Kind.Stream, Status: not (Status.Ended or Status.Lost or Status.Excused) };

    public override void Run(State state, Walker walker) => Check(state, walker, Source, site);
}

/// <summary>The code has made sure that a reference is the only one.</summary>
internal sealed class SoleStep(Slot source) : Step(Slot.None, source)
{
    public static void Assume(State state, Resource reference)
    {
        state.Put(reference with { Sharing = Sharing.None });
        state.Update(other => other.Status != Status.Owned && WriteStep.Shares(reference, other), Status.Excused);
        for (var i = 0; i < state.Resources.Count; i++)
        {
            if (WriteStep.Shares(reference, state.Resources[i])) state.Resources[i] = state.Resources[i] with { Group = -state.Resources[i].Id };
        }
    }

    public override void Run(State state, Walker walker)
    {
        if (state.Held(Source) is { } reference) Assume(state, reference);
    }
}

internal sealed class IsWritableStep(Slot target, Slot source) : Step(target, source)
{
    public override void Run(State state, Walker walker)
    {
        if (state.Held(Source) is not { } reference)
        {
            state[Target] = Value.Of(state[Source] == Value.Null ? false : null);
            return;
        }

        state[Target] = Value.Of(false);
        if (reference.HasEnded) return;
        var writable = walker.Fork(state);
        writable[Target] = Value.Of(true);
        SoleStep.Assume(writable, reference);
    }
}
