using AllocGen.Analyzers.Flow;

namespace AllocGen.Analyzers.Steps;

/// <summary>What a new resource is like.</summary>
internal sealed record Shape(Kind Kind, Status Status, bool IsNullable = false, bool IsCertain = false, Sharing Sharing = Sharing.None)
{
    /// <summary>The shape of a value of this type, or null if the type is not tracked.</summary>
    public static Shape? Of(ITypeSymbol? type, Provenance provenance = Provenance.Foreign)
    {
        Kind? kind = type.ValueFamily() switch
        {
            Family.Reference => Kind.Reference,
            Family.Map => Kind.Map,
            Family.Scope => Kind.Scope,
            Family.Arena => Kind.Arena,
            _ => null,
        };
        return kind is { } known ? new Shape(known, Status.Foreign, type.IsNullable()).From(provenance) : null;
    }

    public Shape From(Provenance provenance) => provenance == Provenance.Foreign || Kind == Kind.Arena ? this : this with
    {
        Status = Status.Owned,
        IsCertain = provenance is Provenance.Fresh or Provenance.ReadOnly,
        Sharing = provenance switch { Provenance.Received => Sharing.Possible, Provenance.ReadOnly => Sharing.ReadOnly, _ => Sharing.None },
    };

    public void Create(State state, Walker walker, Slot target, Site site)
    {
        if (IsNullable) walker.Fork(state)[target] = Value.Null;
        if (state.Create(Kind, site, Status) is { } resource)
        {
            // A scope or mark from elsewhere does not show which arena it belongs to.
            var group = Kind is Kind.Scope or Kind.Mark ? 0 : resource.Group;
            state[target] = Value.For(state.Put(resource with { IsCertain = IsCertain, Sharing = Sharing, Group = group }));
        }
    }
}

internal sealed class CreateStep(Slot target, Site site, Shape shape) : Step(target)
{
    public override void Run(State state, Walker walker) => shape.Create(state, walker, Target, site);
}

/// <summary>Starts to track whatever is in a slot, such as a field when it is first read.</summary>
internal sealed class AdoptStep(Slot slot, Site site, Shape shape) : Step(Slot.None, slot)
{
    public override void Run(State state, Walker walker)
    {
        var value = state[Source];
        if (value.Kind == ValueKind.Unknown) shape.Create(state, walker, Source, site);
        else if (!value.Refers && value != Value.Null) (shape with { IsNullable = false }).Create(state, walker, Source, site);
    }
}

/// <summary>Takes a value from a task or an enumerator, whose slot holds the <see cref="Provenance"/> of what it delivers.</summary>
internal sealed class RedeemStep(Slot target, Slot promise, Site site, Shape shape, bool once) : Step(target, promise)
{
    public override void Run(State state, Walker walker)
    {
        var promised = state[Source];
        if (once) state[Source] = default;
        var provenance = promised.Kind == ValueKind.Range && promised.Low == promised.High && promised.Low > 0 ? (Provenance)promised.Low : Provenance.Foreign;
        shape.From(provenance).Create(state, walker, Target, site);
    }
}

/// <summary>A <see langword="ref"/> argument: the callee takes the reference, and leaves one that the caller owns as it did the first.</summary>
internal sealed class ReplaceStep(Slot target, Slot argument, Site site, Shape shape) : Step(target, argument)
{
    public override void Run(State state, Walker walker)
    {
        var old = state.Held(Source);
        if (old is not null) state.Put(old.Become(Status.Excused));
        (old?.Status == Status.Owned ? shape.From(Provenance.Owned) : shape).Create(state, walker, Target, old?.Status == Status.Owned ? old.Origin : site);
    }
}
