using Microsoft.CodeAnalysis.FlowAnalysis;

namespace AllocGen.Analyzers.Lowering;

/// <summary>Lowers one control-flow graph: its parameters, its blocks, and the ways out of each.</summary>
internal sealed class FunctionLowering(FunctionBuilder builder)
{
    private readonly IMethodSymbol? _method = builder.Method;

    /// <summary>The arguments that are passed by reference, each with what it held at first.</summary>
    public List<(AccessPath Path, Slot Slot, Value Initial)> Outputs { get; } = [];

    public Function Lower(CancellationToken cancellation)
    {
        DeclareLocals(builder.Graph.Root);
        var blocks = new Block[builder.Graph.Blocks.Length];
        foreach (BasicBlock source in builder.Graph.Blocks)
        {
            cancellation.ThrowIfCancellationRequested();
            builder.Block = blocks[source.Ordinal] = new(source);
            builder.IsCleanup = ExceptionEdges.Enclosing(source.EnclosingRegion, ControlFlowRegionKind.Finally) is not null;
            builder.Slots.TemporariesInUse = 0;
            if (source.Kind == BasicBlockKind.Entry) DeclareInputs();
            foreach (IOperation operation in source.Operations) Statement(operation);
            Branch(source);
        }

        foreach (Block block in blocks) block.Instructions.RemoveAll(instruction => instruction.Forgets is { Count: 0 });
        return new(blocks, builder.Slots.All, builder.Objects);
    }

    private void DeclareLocals(ControlFlowRegion region)
    {
        foreach (ILocalSymbol local in region.Locals)
        {
            // A ref local of a tracked type is a second name for an element or field, and nothing is known of what is in it.
            if (builder.Member.Variables.Of(local).IsShared
                || (local.IsRef && builder.Types.HoldsBuffersOrViews(local.Type) && !local.Type.IsUnmanagedType))
            {
                continue;
            }

            builder.Slots.Declare(local, local.Type).Scope = (region.FirstBlockOrdinal, region.LastBlockOrdinal);
        }

        foreach (ControlFlowRegion nested in region.NestedRegions) DeclareLocals(nested);
    }

    private void DeclareInputs()
    {
        if (builder.Member.Owner is { IsStatic: false, ContainingType: { } type })
        {
            AbstractObject self =
                builder.Objects.Root(AccessPath.This, builder.At(builder.Graph.OriginalOperation.Syntax), builder.TypeOf(type));
            if (self.Type.Protocol == Protocol.Reference)
            {
                self.Initial =
                    new(self.Id, Protocol.Reference, self.Origin, Status.Foreign) { Group = self.Id, Sharing = Sharing.Possible };
            }

            builder.Do("receive this", state => state[builder.This] = self.Value);
            if (type.IsValueType) Outputs.Add((AccessPath.This, builder.This, self.Value));
        }

        // The parameters of a primary constructor live on in initializers and members, as fields do.
        if (_method is null || _method.IsPrimaryConstructor()) return;
        foreach (IParameterSymbol parameter in _method.Parameters) DeclareParameter(parameter);
    }

    private void DeclareParameter(IParameterSymbol parameter)
    {
        AccessPath path = AccessPath.Parameter(parameter);
        ProgramPoint origin = builder.At(parameter.Declaration() ?? builder.Graph.OriginalOperation.Syntax);
        AbstractObject input = builder.Objects.Root(path, origin, builder.TypeOf(parameter.Type));
        bool isShared = builder.Member.Variables.Of(parameter).IsShared;
        Slot slot = isShared ? Slot.None : builder.Slots.Declare(parameter, parameter.Type);
        if (isShared) input.History.Events |= Events.Escaped;
        if (parameter.RefKind is RefKind.Out or RefKind.Ref)
        {
            Outputs.Add((path, slot, input.Value));
            if (!isShared) slot.IsPinned = true;
            builder.Checkers.Signature.Obligations.Add(new(parameter, slot));
        }

        if (isShared || parameter.RefKind == RefKind.Out || !(input.Type.IsScalar || builder.Types.CanCarry(parameter.Type))) return;
        Resource? initial = input.Initial = InitialOf(parameter, input);
        builder.Do($"receive {parameter.Name}", state =>
        {
            state[slot] = input.Value;
            if (initial?.Status == Status.Owned) state.Put(initial);
        });

        // Without a record it is untouched, which is how it is left when its leak has been reported.
        if (initial?.Status == Status.Owned) input.Initial = initial with { Status = Status.Foreign };
        input.IsOwnedByReference = parameter.RefKind == RefKind.Ref && !parameter.Marks().HasAny(OwnershipMarks.Consumes);
        input.IsGiven = initial?.Status == Status.Owned;
        if (parameter.RefKind != RefKind.Ref && parameter.Marks().ConsumedWhen() is not null)
        {
            builder.Checkers.Signature.Obligations.Add(new(
                parameter, builder.Copy(builder.Slots.Pinned($"{parameter.Name} as passed"), slot)));
        }
    }

    private Resource? InitialOf(IParameterSymbol parameter, AbstractObject input)
    {
        Protocol protocol = input.Type.Protocol;
        OwnershipMarks marks = parameter.Marks();
        bool isConsumed = marks.HasAny(OwnershipMarks.Consumes | OwnershipMarks.ConsumesWhen);
        var initial = new Resource(input.Id, protocol, input.Origin, Status.Owned) { Group = protocol == Protocol.Scope ? 0 : input.Id };
        if (protocol != Protocol.Reference)
        {
            return isConsumed && protocol is Protocol.Map or Protocol.Scope or Protocol.Owner ? initial : null;
        }

        // Callers pass what they like for a generic parameter, so its implementations can assume nothing either.
        bool isNamed = _method!.MethodKind is MethodKind.Ordinary or MethodKind.LocalFunction or MethodKind.ExplicitInterfaceImplementation
            && !_method.Bases()
                .Any(other => other.OriginalDefinition.Parameters.ElementAtOrDefault(parameter.Ordinal)?.Type is ITypeParameterSymbol);
        return initial with
        {
            Status = isConsumed || (isNamed && parameter.RefKind == RefKind.Ref) ? Status.Owned
                : isNamed ? Status.Borrowed
                : Status.Foreign,
            Sharing = isNamed && !marks.HasAny(OwnershipMarks.Writable) ? Sharing.Possible : Sharing.None,
        };
    }

    private void Statement(IOperation operation)
    {
        builder.Expressions.Evaluate(operation);
        if (builder.Slots.TemporariesInUse == 0) return;
        builder.Slots.TemporariesInUse = 0;

        // What only the statement's temporaries held is gone.
        builder.Do("end statement", state =>
        {
            bool heldAny = state.Bindings.Exists(binding => binding is { Slot.Index: < 0, Value.Kind: ValueKind.Object });
            state.ClearTemporaries();
            if (heldAny) builder.Checkers.Leaks.Collect(state, Mistakes.Discarded, operation.Syntax);
        });
    }

    private void Branch(BasicBlock source)
    {
        IOperation? value = source.BranchValue;
        ControlFlowBranchSemantics? semantics = source.FallThroughSuccessor?.Semantics;
        if (source.ConditionalSuccessor is not null) builder.Block.Condition = builder.Conditions.Lower(value!);
        else if (semantics == ControlFlowBranchSemantics.Return && value is not null) Return(value);
        else builder.Expressions.Evaluate(value);

        if (semantics == ControlFlowBranchSemantics.Rethrow)
        {
            ITypeSymbol? caught = ExceptionEdges.Enclosing(source.EnclosingRegion, ControlFlowRegionKind.Catch)?.ExceptionType;
            builder.Block.Thrown = new(ThrownExceptions.None, caught?.SpecialType == SpecialType.System_Object ? null : caught);
        }
        else if (semantics == ControlFlowBranchSemantics.Throw && value?.Unconverted() is { } exception && !IsUnreachable(exception))
        {
            builder.Block.Thrown = new(ThrownExceptions.None, exception.Type, exception is IObjectCreationOperation);
            builder.Do("throw", LeakChecker.ExcuseRentals);
        }
    }

    private static bool IsUnreachable(IOperation exception) =>
        exception is { IsImplicit: true, Syntax: Microsoft.CodeAnalysis.CSharp.Syntax.SwitchExpressionSyntax }
            or { Type.Name: "UnreachableException" };

    private void Return(IOperation value)
    {
        bool isByRef = _method?.RefKind is not (null or RefKind.None);
        Slot slot = isByRef ? builder.Expressions.Referent(value) : builder.Expressions.ValueToKeep(value);
        ProgramPoint point = builder.At(value);
        if (isByRef && builder.Types.HoldsBuffersOrViews(value.Type) && !value.Type!.IsUnmanagedType)
        {
            // The caller can assign through it.
            builder.Escape(slot);
            return;
        }

        if (value.Type.IsBox() && value.Unconverted() is IParameterReferenceOperation
            && builder.Types.IsReference(value.Unconverted().Type))
        {
            builder.Escape(slot);
        }
        else
        {
            builder.Copy(builder.Result, slot, point);
        }

        builder.Use(slot, point);
        builder.Do("return", state => FieldChecker.NoteHandOver(state, state[slot], point), slot);
    }
}
