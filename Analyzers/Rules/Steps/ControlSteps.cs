using AllocGen.Analyzers.Flow;
using AllocGen.Analyzers.Reporting;

namespace AllocGen.Analyzers.Steps;

/// <summary>A call may throw here.</summary>
/// <param name="site">The call.</param>
/// <param name="thrown">What it may throw.</param>
/// <param name="refused">The arguments that it would have taken over.</param>
internal sealed class ThrowStep(Site site, Thrown thrown, params Slot[] refused) : Step(Slot.None, refused)
{
    public override void Run(State state, Walker walker)
    {
        var failed = state.Clone();
        failed.Trail = new(site.Syntax, Threw: !thrown.IsExplicit);
        failed.ClearTemporaries();

        // No code could guard a value that is on its way from one call to the next, so it is not held against the method.
        foreach (var binding in state.Bindings)
        {
            if (binding.Slot.Index > 0) break;
            if (failed.Find(binding.Value.Id) is { Status: Status.Owned } resource && binding.Value.Kind == ValueKind.Resource
                && !failed.IsHeld(resource) && Array.IndexOf(Sources, binding.Slot) < 0)
            {
                failed.Remove(resource);
            }
        }

        walker.Throw(failed, thrown);
    }
}

/// <summary>Ends a statement: what only its temporaries held is gone.</summary>
internal sealed class EndStatementStep(SyntaxNode statement) : Step(Slot.None)
{
    public override void Run(State state, Walker walker)
    {
        state.ClearTemporaries();
        if (walker.InFlight is null) walker.Findings.Abandon(state, Mistake.Discarded, statement);
    }
}

/// <summary>Assigns to a variable, which may have been the last to hold something.</summary>
/// <param name="variable">The variable.</param>
/// <param name="value">Its new value.</param>
/// <param name="assignment">Null for a declaration, whose old value is that of the loop's previous turn.</param>
internal sealed class AssignStep(Slot variable, Slot value, SyntaxNode? assignment) : Step(variable, value)
{
    public override bool IsPure => true;

    public override void Run(State state, Walker walker)
    {
        var old = state.Held(Target);
        state[Target] = state[Source];
        if (old?.Status == Status.Owned && walker.InFlight is null)
        {
            walker.Findings.Abandon(state, assignment is null ? Mistake.Leak : Mistake.Overwritten, assignment);
        }
    }
}
