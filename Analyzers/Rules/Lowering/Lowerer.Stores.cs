using AllocGen.Analyzers.Flow;
using AllocGen.Analyzers.Steps;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Analyzers.Lowering;

// Assignments of every kind.
internal sealed partial class Lowerer
{
    private static Effect EffectOfStore(IOperation target) => target switch
    {
        _ when target.Type.IsBox() => Effect.Lose,
        ILocalReferenceOperation { Local.IsRef: false } or IParameterReferenceOperation => Effect.Lose,
        IPropertyReferenceOperation { Property.IsIndexer: true } indexer => Transfer.Into(indexer.Property.ContainingType),
        _ => target.Syntax.Parent?.Parent is InitializerExpressionSyntax or AnonymousObjectMemberDeclaratorSyntax ? Effect.Pack : Effect.Give,
    };

    private Slot Assign(ISimpleAssignmentOperation assignment)
    {
        var target = Resolve(assignment.Target);
        if (target is IDiscardOperation) return Discard(assignment.Value.Unconverted());
        if (assignment.IsRef)
        {
            var referent = Referent(assignment.Value);
            return target.Named() is { } local ? Bind(local, new(target.Type.CanCarry() ? Slot.None : referent, assignment.Value), null) : Slot.None;
        }

        if (PartsOf(assignment.Value.Unconverted()) is not null && slots.Variable(target.Named()) is null)
        {
            Place(target);
            Pass(assignment.Value, EffectOfStore(target), ContainerOf(target));
            return Slot.None;
        }

        return Store(target, new(Compute(assignment.Value), assignment.Value), assignment.Syntax);
    }

    private Slot Store(IOperation target, Part value, SyntaxNode assignment)
    {
        target = Resolve(target is IDeclarationExpressionOperation declaration ? declaration.Expression : target);
        if (target is IDiscardOperation) return Slot.None;
        if (OwnVariable(target) is not null)
        {
            return Bind(target.Named()!, value, target is ILocalReferenceOperation { IsDeclaration: true } ? null : assignment);
        }

        Place(target);
        var path = NewPath();
        if (target.Type.FamilyOf() == Family.Arena && path.Append(target)) Emit(new CopyStep(slots.For(path, target.Type), value.Slot));
        else if (value.Value.Type.CanCarry()) Apply(value, EffectOfStore(target), ContainerOf(target));
        else if (value.Slot != Slot.None && path.Append(target) && path.IsStorage) Emit(new CopyStep(slots.Assigned(path), value.Slot));
        return value.Slot;
    }

    private Slot Bind(ISymbol variable, Part value, SyntaxNode? assignment)
    {
        Emit(new ForgetStep(slots.DependentsOf(variable)));
        if (slots.Variable(variable) is not { } slot)
        {
            Apply(value, Effect.Lose);
            return Slot.None;
        }

        Emit(new AssignStep(slot, value.Slot, assignment));
        if (surrendered.Contains(variable)) Emit(new LoseStep(slot));
        if (contract.Obligations.Find(obligation => obligation.Slot == slot) is { Parameter.RefKind: RefKind.Out } output)
        {
            Emit(new SetStep(output.Assignment, Value.Of(At(value.Value.Syntax).Number)));
        }

        return slot;
    }

    /// <summary>Evaluates the target of a write, which may lie in a buffer, and forgets what was known of it.</summary>
    private void Place(IOperation target)
    {
        var symbol = target is IArrayElementReferenceOperation ? ContainerOf(target) : target.Named();
        if (symbol is not null) Emit(new ForgetStep(slots.DependentsOf(symbol)));
        if (target is IFieldReferenceOperation or IPropertyReferenceOperation { Property.IsIndexer: false } && target.Type.IsReference()) Reclaim(target);

        // A member of a struct lies where the struct does.
        while (!ReturnsByRef(target) && target is IMemberReferenceOperation { Instance: { Type.IsValueType: true } instance }) target = Resolve(instance);
        if (ReturnsByRef(target) || target is IImplicitIndexerReferenceOperation or ILocalReferenceOperation { Local.IsRef: true })
        {
            var referent = Referent(target);
            if (!target.Type.CanCarry()) Emit(new WriteStep(referent, At(target.Syntax, (target.Receiver() ?? target).Syntax)));
        }
        else
        {
            foreach (var operand in target.ChildOperations) Pass((operand as IArgumentOperation)?.Value ?? operand, operand is IArgumentOperation ? Effect.Lose : Effect.Borrow);
        }
    }

    private Slot Deconstruct(IDeconstructionAssignmentOperation deconstruction)
    {
        // All values are taken before any is stored, or a swap would lose one.
        var stores = new List<KeyValuePair<IOperation, Part>>();
        Match(deconstruction.Target, deconstruction.Value, Provenance.Foreign);
        foreach (var store in stores) Store(store.Key, store.Value, deconstruction.Syntax);
        return Slot.None;

        void Match(IOperation target, IOperation? value, Provenance provenance)
        {
            if (target is IDeclarationExpressionOperation { Expression: ITupleOperation declared }) target = declared;
            if (target is not ITupleOperation targets)
            {
                var slot = value is null ? Produce(target, provenance) : Emit(new CopyStep(slots.Temporary(), Compute(value)));
                stores.Add(new(target, new(slot, value ?? target)));
                return;
            }

            var values = value?.Unconverted() is ITupleOperation tuple && tuple.Elements.Length == targets.Elements.Length ? tuple : null;
            if (values is null) Skim(value);
            for (var i = 0; i < targets.Elements.Length; i++) Match(targets.Elements[i], values?.Elements[i], ProvenanceOfElements(value));
        }
    }

    // Beside a flag or a count, a reference may be there only sometimes. Beside other references it is the receiver's.
    private static Provenance ProvenanceOfElements(IOperation? tuple) =>
        tuple?.Unconverted() is IInvocationOperation { TargetMethod: { OriginalDefinition.ReturnType: INamedTypeSymbol { IsTupleType: true } type } callee }
        && type.TupleElements.All(element => element.Type.IsReference())
            ? Results.Of(callee)
            : Provenance.Foreign;
}
