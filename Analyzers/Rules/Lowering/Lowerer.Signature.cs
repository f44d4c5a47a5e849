using AllocGen.Analyzers.Flow;
using AllocGen.Analyzers.Steps;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Analyzers.Lowering;

// What a function gets from its caller, and gives back.
internal sealed partial class Lowerer
{
    private void DeclareParameters()
    {
        // The parameters of a primary constructor live on in initializers and members, as fields do.
        if (method is null || (method.MethodKind == MethodKind.Constructor && graph.OriginalOperation.Syntax is TypeDeclarationSyntax)) return;
        foreach (var parameter in method.Parameters)
        {
            if (body.IsElusive(parameter)) continue;
            var slot = slots.Declare(parameter, parameter.Type);
            if (!parameter.Type.CanCarry() || parameter.Type.IsBox()) continue;
            if (parameter.RefKind is RefKind.Out or RefKind.Ref)
            {
                slot.IsPinned = true;
                contract.Obligations.Add(new(parameter, slot, slots.Pinned()));
            }

            if (parameter.RefKind == RefKind.Out || ShapeOf(parameter) is not { } shape) continue;
            Emit(new CreateStep(slot, At(parameter.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax() ?? sites[0].Syntax), shape));
            if (parameter.RefKind != RefKind.Ref && parameter.ConsumedWhen() is not null)
            {
                contract.Obligations.Add(new(parameter, Emit(new CopyStep(slots.Pinned(), slot)), Slot.None));
            }
        }
    }

    private Shape? ShapeOf(IParameterSymbol parameter)
    {
        if (parameter.Type.FamilyOf() == Family.Mark) return new(Kind.Mark, Status.Foreign);
        if (Shape.Of(parameter.Type) is not { } shape) return null;
        if (shape.Kind == Kind.Arena) return shape with { IsCertain = true };
        var isOwned = parameter.IsConsumed() || parameter.ConsumedWhen() is not null;
        if (shape.Kind != Kind.Reference) return isOwned ? shape with { Status = Status.Owned } : shape;

        // Callers pass what they like for a generic parameter, so its implementations can assume nothing either.
        var isNamed = method!.MethodKind is MethodKind.Ordinary or MethodKind.LocalFunction or MethodKind.ExplicitInterfaceImplementation
            && !method.Bases().Any(other => other.OriginalDefinition.Parameters.ElementAtOrDefault(parameter.Ordinal)?.Type is ITypeParameterSymbol);
        return shape with
        {
            Status = isOwned || (isNamed && parameter.RefKind == RefKind.Ref) ? Status.Owned : isNamed ? Status.Borrowed : Status.Foreign,
            Sharing = isNamed && !parameter.IsWritable() ? Sharing.Possible : Sharing.None,
        };
    }

    private void Return(IOperation value)
    {
        if ((value.Type.Delivered() ?? value.Type).IsBoolean())
        {
            Emit(new CopyStep(contract.Result, value.Type.IsBoolean() ? Condition(value) : Evaluate(value)));
        }
        else if (method?.RefKind is not (null or RefKind.None) && !value.Type.CanCarry())
        {
            Apply(new(Referent(value), value), Effect.Return);
        }
        else if (value.Type.IsBox() && value.Unconverted() is IParameterReferenceOperation)
        {
            Pass(value, Effect.Lose);
        }
        else
        {
            Pass(value, LendsResult(value) ? Effect.Borrow : Effect.Return);
        }
    }

    private void Yield(IOperation? value)
    {
        if (value is not null) Pass(value, LendsResult(value) ? Effect.Borrow : value.Type.IsBox() ? Effect.Lose : Effect.Give);
    }

    private bool LendsResult(IOperation value) =>
        method is not null && value.Type.ValueFamily() != Family.View && (method.RefKind != RefKind.None || method.ReturnsBorrowed());
}
