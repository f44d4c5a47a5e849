using AllocGen.Analyzers.Flow;
using AllocGen.Analyzers.Reporting;

namespace AllocGen.Analyzers.Steps;

/// <summary>A parameter that the caller looks at again once the function has ended.</summary>
/// <param name="Parameter">The parameter.</param>
/// <param name="Slot">Its variable or, for <c>[ConsumesWhen]</c>, a copy of the argument.</param>
/// <param name="Assignment">For an <see langword="out"/> parameter, holds the number of the site that last assigned it.</param>
internal sealed record Obligation(IParameterSymbol Parameter, Slot Slot, Slot Assignment);

/// <summary>Checks what a function leaves behind against what its signature promises.</summary>
internal sealed class Contract(Slot result, bool isTry, IReadOnlyList<Site> sites) : IExit
{
    public Slot Result => result;

    public List<Obligation> Obligations { get; } = [];

    public void Return(State state, Walker walker)
    {
        var outcome = state[result].Truth;
        foreach (var (parameter, slot, assignment) in Obligations)
        {
            if (state.Behind(slot) is not { Status: not Status.Excused } resource) continue;
            var isSettled = parameter.RefKind switch
            {
                RefKind.Out => Output(state, walker, parameter, slot, resource, sites[state[assignment].Low], outcome),
                RefKind.Ref => LeftAlive(walker, resource),
                _ => Conditional(walker, resource, parameter.ConsumedWhen(), outcome),
            };
            if (isSettled && state[slot].Kind == ValueKind.Resource) state.Put(resource.Become(Status.Excused));
        }

        state.Bindings.Clear();
        walker.Findings.Abandon(state, Mistake.Leak);
    }

    public void Throw(State state, Thrown thrown, Walker walker)
    {
        foreach (var obligation in Obligations)
        {
            if (obligation.Parameter.RefKind != RefKind.Out && state.Held(obligation.Slot) is { } callers) state.Remove(callers);
        }

        state.Bindings.Clear();
        walker.Findings.Abandon(state, thrown.IsExplicit ? Mistake.Leak : Mistake.LeakIfThrown);
    }

    private static bool LeftAlive(Walker walker, Resource resource)
    {
        if (resource is { Kind: Kind.Reference, HasEnded: true }) walker.Findings.Add(Mistake.LeftEnded, resource, resource.Change!, resource.Origin);
        return true;
    }

    private static bool Conditional(Walker walker, Resource resource, bool? consumedOn, bool? outcome)
    {
        // A record or tuple that was built for an insert and then refused is nobody's.
        if (outcome == !consumedOn && resource is { Kind: Kind.Reference, Status: >= Status.Given and <= Status.Ended })
        {
            walker.Findings.Add(Mistake.TakenThoughRefused, resource, resource.Change!, resource.Origin);
        }

        return outcome != consumedOn;
    }

    private bool Output(State state, Walker walker, IParameterSymbol parameter, Slot slot, Resource resource, Site assignment, bool? outcome)
    {
        // After false, the caller of a Try method does not look.
        if (outcome == false) return !isTry;
        if (state[slot].Kind == ValueKind.View)
        {
            if (resource.HasEnded) walker.Findings.Add(Mistake.ViewOutlives(resource.Kind), resource, assignment, resource.Change);
        }
        else if (resource is { Kind: Kind.Reference, Status: Status.Ended, Change.IsCleanup: true })
        {
            walker.Findings.Add(Mistake.HandedOverUnderCleanup, resource, assignment, resource.Change);
        }
        else if (resource.Status == Status.Borrowed && !parameter.IsBorrowed())
        {
            walker.Findings.Add(Mistake.BorrowedReturned, resource, assignment, resource.Origin);
        }

        return !parameter.IsBorrowed();
    }
}
