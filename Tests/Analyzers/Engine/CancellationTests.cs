using AllocGen.Analyzers.Dataflow;
using AllocGen.Analyzers.Lowering;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.FlowAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace AllocGen.Analyzers.Tests.Engine;

/// <summary>The compiler's driver notices a cancellation by itself, so only the engine's own stages can show that they do too.</summary>
public sealed class CancellationTests
{
    private readonly Subject _subject = new("void M() { var page = pool.Acquire(); }");

    [Fact]
    public void Each_stage_stops_when_cancelled()
    {
        SyntaxNode declaration = _subject.Method.DeclaringSyntaxReferences[0].GetSyntax();
        var code = (IMethodBodyOperation)_subject.Engine.ModelOf(declaration.SyntaxTree).GetOperation(declaration)!;
        var context = new MemberContext(_subject.Method, _subject.Engine.Summaries, null!, new([.. code.Descendants()]));
        using var cancellation = new CancellationTokenSource();
        FunctionBuilder builder = NewBuilder();
        Function function = new FunctionLowering(builder).Lower(cancellation.Token);
        var walker = new Walker(function, new(function, cancellation.Token), builder.Checkers.Signature, cancellation.Token);

        cancellation.Cancel();

        Assert.Throws<OperationCanceledException>(() => new FunctionLowering(NewBuilder()).Lower(cancellation.Token));
        Assert.Throws<OperationCanceledException>(() => new Liveness(function, cancellation.Token));
        Assert.Throws<OperationCanceledException>(() => walker.Walk());
        Assert.Empty(builder.Checkers.Findings.Reports());

        FunctionBuilder NewBuilder() => new(ControlFlowGraph.Create(code), _subject.Method, context);
    }

    [Fact]
    public void A_cancelled_analysis_leaves_nothing_in_the_cache()
    {
        Assert.ThrowsAny<OperationCanceledException>(() => _subject.Engine.Analyze(_subject.Method, null, new(canceled: true)));
        Assert.Equal(
            "ALG1001", Assert.Single(_subject.Engine.Analyze(_subject.Method, null, CancellationToken.None).Reports).Diagnostic.Id);
    }
}
