using Microsoft.CodeAnalysis.FlowAnalysis;

namespace AllocGen.Analyzers.Lowering;

/// <summary>Gives the lowering what has been inferred of the code that a member runs.</summary>
internal interface ISummarySource
{
    /// <summary>The summary of a method, or of a field's or property's initializer. Null if it was not worth inferring.</summary>
    MethodSummary? Of(ISymbol member);

    MethodSummary OfLambda(ControlFlowGraph outer, IFlowAnonymousFunctionOperation lambda);

    MethodSummary OfLocalFunction(ControlFlowGraph outer, IMethodSymbol function);
}
