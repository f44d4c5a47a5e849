using AllocGen.Analyzers.Flow;
using AllocGen.Analyzers.Steps;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace AllocGen.Analyzers.Lowering;

// What lambdas and local functions do to the variables that they capture.
internal sealed partial class Lowerer
{
    // A delegate that ends a variable ends whatever is put there later, too.
    private readonly HashSet<ISymbol> surrendered = new(SymbolEqualityComparer.Default);

    private Slot Delegate(IOperation operation)
    {
        if (operation is IFlowAnonymousFunctionOperation lambda)
        {
            Lambdas.Add(lambda);
            RunClosure(lambda.Symbol, operation, outlivesCall: true);
        }
        else if (operation is IMethodReferenceOperation group)
        {
            if (group.Instance is { } instance) Pass(instance, Effect.Lose);
            RunClosure(group.Method, operation, outlivesCall: true);
        }

        return Slot.None;
    }

    private void RunClosure(IMethodSymbol closure, IOperation at, bool outlivesCall)
    {
        var mentions = body.MentionsIn(closure).Where(mention => mention.Type.CanCarry() && slots.Variable(mention.Named()) is not null);
        foreach (var group in mentions.GroupBy(mention => mention.Named()!, SymbolEqualityComparer.Default))
        {
            var slot = slots.Variable(group.Key)!;
            var usages = group.Select(Usages.Of).ToList();
            if (usages.Exists(usage => usage > Usage.Read))
            {
                Emit(new LoseStep(slot));
                if (outlivesCall) surrendered.Add(group.Key!);
            }
            else if (!usages.Contains(Usage.Inspected))
            {
                Emit(new UseStep(slot, At(outlivesCall ? group.First().Syntax : at.Syntax, group.First().Syntax)));
            }
        }
    }
}
