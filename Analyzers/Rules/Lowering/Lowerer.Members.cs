using AllocGen.Analyzers.Flow;
using AllocGen.Analyzers.Steps;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace AllocGen.Analyzers.Lowering;

// From the verbs of the API table to steps.
internal sealed partial class Lowerer
{
    private static bool ReturnsByRef(IOperation operation) =>
        operation is IInvocationOperation { TargetMethod.RefKind: not RefKind.None } or IPropertyReferenceOperation { Property.RefKind: not RefKind.None };

    private static Access AccessOf(Verb verb) => verb switch
    {
        Verb.View or Verb.MapRead => Access.Read,
        Verb.MapWrite => Access.Write,
        _ => Access.ReadWrite,
    };

    /// <summary>Evaluates an expression that may be a <see langword="ref"/> into a buffer or arena, to a view of that.</summary>
    private Slot Referent(IOperation operation)
    {
        switch (operation)
        {
            case IInvocationOperation call: return Call(call, call.TargetMethod, call.Arguments);
            case IObjectCreationOperation { Constructor: { } constructor } creation: return Call(creation, constructor, creation.Arguments);
            case IPropertyReferenceOperation property: return Property(property);
            case IFieldReferenceOperation field:
                Skim(field.Instance);
                return Stored(field);
            case IImplicitIndexerReferenceOperation indexer when indexer.Instance.Type.FamilyOf() == Family.View:
                Skim(indexer.Argument);
                return Emit(new ViewStep(slots.Temporary(), Use(indexer.Instance)));
            case ILocalReferenceOperation { Local.IsRef: true } local when slots.Variable(local.Local) is { } slot:
                Apply(new(slot, local), Effect.Borrow);
                return slot;
            case IObjectCreationOperation: return Slot.None;
            default: return Evaluate(operation);
        }
    }

    private Slot Property(IPropertyReferenceOperation access)
    {
        var verb = ApiTable.Of(access.Property).Verb;
        if (verb == Verb.HasValue && access.Instance is { } nullable) return HasValue(nullable);
        var receiver = Evaluate(access.Instance);
        foreach (var argument in access.Arguments) Pass(argument.Value, Effect.Lose);
        if (Member(access, verb, access.Instance, receiver, Slot.None) is { } known) return known;
        if (access.Instance?.Type.FamilyOf() == Family.View && (ReturnsByRef(access) || access.Type.FamilyOf() == Family.View) && !access.Type.IsReference())
        {
            return Emit(new ViewStep(slots.Temporary(), receiver));
        }

        if (access is { IsImplicit: true, Property.Name: "Current", Instance: IFlowCaptureReferenceOperation } && Shape.Of(access.Type) is { } shape)
        {
            var loop = access.Syntax.FirstAncestorOrSelf<ForEachStatementSyntax>() ?? access.Syntax;
            return Emit(new RedeemStep(slots.Temporary(), receiver, At(loop), shape, once: false));
        }

        if (access.Property.IsIndexer && access.Type.IsReference()) Reclaim(access.Instance);
        return Stored(access);
    }

    /// <summary>Does to the receiver what the verb says. Returns the result, or null if the member has to be treated as any other.</summary>
    private Slot? Member(IOperation access, Verb verb, IOperation? instance, Slot receiver, Slot argument)
    {
        if (verb == Verb.Redeem && instance is not null) return Redeem(access, instance, receiver);
        if (verb == Verb.Forward) return receiver;
        if (instance is null || verb == Verb.Inspect || !instance.Type.CanCarry()) return null;
        var site = At(access.Syntax, instance.Syntax);
        switch (verb)
        {
            case Verb.IsAlive: return Emit(new IsAliveStep(slots.Temporary(), receiver));
            case Verb.IsWritable: return Emit(new IsWritableStep(slots.Temporary(), receiver));
            case Verb.Dispose: return End(instance, receiver, site, access.IsImplicit ? Ending.Using : Ending.Dispose);
            case Verb.Release: return End(instance, receiver, site, Ending.Release);
            case Verb.Move: return End(instance, receiver, site, Ending.Move);
            case Verb.MakeWritable: return End(instance, receiver, site, Ending.MakeWritable);
            case Verb.Mark or Verb.Scope: return Emit(new PushStep(slots.Temporary(), receiver, site, verb == Verb.Mark ? Kind.Mark : Kind.Scope));
            case Verb.Allocate: return Emit(new PushStep(slots.Temporary(), receiver, site, Kind.Allocation));
            case Verb.Resolve: return Emit(new ResolveStep(slots.Temporary(), receiver, argument, site));
            case Verb.Reset:
                var mark = (access as IInvocationOperation)?.Arguments.FirstOrDefault()?.Value;
                return Emit(new ResetStep(receiver, mark is null ? null : argument, mark is null ? site : At(access.Syntax, mark.Syntax)));
            case Verb.Obscure:
                Emit(new LoseStep(receiver));
                return null;
        }

        if (receiver != Slot.None) Emit(new UseStep(receiver, site));
        return LiveMember(access, verb, receiver, site);
    }

    private Slot? LiveMember(IOperation access, Verb verb, Slot receiver, Site site)
    {
        switch (verb)
        {
            case Verb.View or Verb.WritableView:
                Emit(new AccessStep(receiver, site, AccessOf(verb)));
                return Emit(new ViewStep(slots.Temporary(), receiver));
            case Verb.Header or Verb.WritableHeader:
                if (verb == Verb.WritableHeader) Emit(new WriteStep(receiver, site));
                return Emit(new ViewStep(slots.Temporary(), receiver));
            case Verb.MapRead or Verb.MapWrite or Verb.MapReadWrite when !access.Type.IsBoolean():
                Emit(new AccessStep(receiver, site, AccessOf(verb)));
                return Emit(new MapStep(slots.Temporary(), receiver, site, AccessOf(verb)));
            case Verb.AddRef or Verb.AsStream:
                return Emit(new AddRefStep(slots.Temporary(), receiver, site, verb == Verb.AddRef ? Kind.Reference : Kind.Stream));
            case Verb.Fill:
                return Emit(new WriteStep(receiver, site));
            case Verb.CountReferences when access.Syntax.Parent is BinaryExpressionSyntax or IsPatternExpressionSyntax:
                return Emit(new SoleStep(receiver));
            default:
                return null;
        }
    }

    private Slot End(IOperation instance, Slot receiver, Site site, Ending ending)
    {
        if (Resolve(instance.Unconverted()).Receiver() is not null) Reclaim(instance);
        return Emit(new EndStep(ending >= Ending.Move ? slots.Temporary() : Slot.None, receiver, site, ending));
    }

    private void Reclaim(IOperation? container)
    {
        if (ContainerOf(container) is { } symbol) Emit(new ReclaimStep(symbol));
    }
}
