using AllocGen.Analyzers.Flow;
using AllocGen.Analyzers.Steps;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace AllocGen.Analyzers.Lowering;

/// <summary>
/// Reduces the operations of one control-flow graph to steps. Every question about symbols is asked here, once,
/// so that walking a block again for another path costs little.
/// </summary>
internal sealed partial class Lowerer
{
    private readonly ControlFlowGraph graph;
    private readonly IMethodSymbol? method;
    private readonly Body body;
    private readonly SlotTable slots = new();
    private readonly List<Site> sites = [];
    private readonly Dictionary<ISymbol, int> symbolNumbers = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<object, IOperation?> captured = [];
    private readonly Contract contract;
    private Block block = null!;
    private bool isCleanup;

    public Lowerer(ControlFlowGraph graph, IMethodSymbol? method, Body body)
    {
        (this.graph, this.method, this.body) = (graph, method, body);
        contract = new(slots.Pinned(), method?.IsTry() == true, sites);
        At(graph.OriginalOperation.Syntax);
    }

    /// <summary>The lambdas met while lowering, which have graphs of their own.</summary>
    public List<IFlowAnonymousFunctionOperation> Lambdas { get; } = [];

    public Function Lower(CancellationToken cancellation)
    {
        DeclareLocals(graph.Root);
        foreach (var source in graph.Blocks)
        {
            foreach (var operation in source.Operations)
            {
                if (operation is IFlowCaptureOperation capture) captured[capture.Id] = captured.ContainsKey(capture.Id) ? null : capture.Value;
            }
        }

        var blocks = new Block[graph.Blocks.Length];
        foreach (var source in graph.Blocks)
        {
            cancellation.ThrowIfCancellationRequested();
            block = blocks[source.Ordinal] = new(source);
            isCleanup = Routing.Enclosing(source.EnclosingRegion, ControlFlowRegionKind.Finally) is not null;
            slots.TemporariesInUse = 0;
            if (source.Kind == BasicBlockKind.Entry) DeclareParameters();
            foreach (var operation in source.Operations) Statement(operation);
            Branch(source);
        }

        return new(blocks, slots.All, contract);
    }

    private void DeclareLocals(ControlFlowRegion region)
    {
        foreach (var local in region.Locals)
        {
            // A ref local of a tracked type is a second name for an element or field, and so is treated as one.
            if (body.IsElusive(local) || (local.IsRef && local.Type.CanCarry())) continue;
            slots.Declare(local, local.Type).Scope = (region.FirstBlockOrdinal, region.LastBlockOrdinal);
        }

        foreach (var nested in region.NestedRegions) DeclareLocals(nested);
    }

    private void Statement(IOperation operation)
    {
        Evaluate(operation);
        StartLoop(operation.Syntax);
        if (slots.TemporariesInUse > 0) Emit(new EndStatementStep(operation.Syntax));
        slots.TemporariesInUse = 0;
    }

    private void Branch(BasicBlock source)
    {
        var value = source.BranchValue;
        var semantics = source.FallThroughSuccessor?.Semantics;
        if (source.ConditionalSuccessor is not null) block.Condition = Condition(value!);
        else if (semantics == ControlFlowBranchSemantics.Return && value is not null) Return(value);
        else Evaluate(value);

        if (semantics == ControlFlowBranchSemantics.Rethrow)
        {
            var caught = Routing.Enclosing(source.EnclosingRegion, ControlFlowRegionKind.Catch)?.ExceptionType;
            block.Thrown = new(Failures.None, caught?.SpecialType == SpecialType.System_Object ? null : caught);
        }
        else if (semantics == ControlFlowBranchSemantics.Throw && value?.Unconverted() is { } exception
            && exception is not ({ IsImplicit: true, Syntax: SwitchExpressionSyntax } or { Type.Name: "UnreachableException" }))
        {
            block.Thrown = new(Failures.None, exception.Type, exception is IObjectCreationOperation);
        }
    }

    /// <summary>Looks through a flow capture that stands for one expression.</summary>
    private IOperation Resolve(IOperation operation)
    {
        while (operation is IFlowCaptureReferenceOperation reference && captured.TryGetValue(reference.Id, out var value) && value is not null)
        {
            operation = value;
        }

        return operation;
    }

    private ISymbol? ContainerOf(IOperation? operation) => operation is null ? null : Resolve(operation).Container();

    private AccessPath NewPath() => new(Resolve, slots, symbolNumbers);

    private Site At(SyntaxNode syntax, SyntaxNode? subject = null, ISymbol? container = null)
    {
        sites.Add(new(sites.Count, syntax, subject ?? syntax) { IsCleanup = isCleanup, Container = container });
        return sites[sites.Count - 1];
    }

    private Slot Emit(Step step)
    {
        block.Steps.Add(step);
        return step.Target;
    }

    private Slot Set(Value value) => value.Kind == ValueKind.Unknown ? Slot.None : Emit(new SetStep(slots.Temporary(), value));
}
