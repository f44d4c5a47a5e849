using AllocGen.Analyzers.Flow;
using AllocGen.Analyzers.Lowering;
using AllocGen.Analyzers.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.FlowAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace AllocGen.Analyzers.Tests.Robustness;

/// <summary>The compiler's driver notices a cancellation by itself, so only the engine's own stages can show that they do too.</summary>
public sealed class CancellationTests
{
    [Fact]
    public void Each_stage_stops_when_cancelled()
    {
        Compilation compilation = Application.Compile(Application.InClass("void M() { var page = pool.Acquire(); }"));
        SemanticModel model = compilation.GetSemanticModel(compilation.SyntaxTrees.First());
        var declaration = model.SyntaxTree.GetRoot().DescendantNodes().OfType<MethodDeclarationSyntax>().Single();
        var method = (IMethodSymbol)model.GetDeclaredSymbol(declaration)!;
        var code = (IMethodBodyOperation)model.GetOperation(declaration)!;
        using var cancellation = new CancellationTokenSource();
        var findings = new Findings(declaration);
        Function function = Lower();
        var walker = new Walker(function, findings, cancellation.Token);

        cancellation.Cancel();

        Assert.Throws<OperationCanceledException>(Lower);
        Assert.Throws<OperationCanceledException>(() => new Liveness(function, cancellation.Token));
        Assert.Throws<OperationCanceledException>(walker.Walk);
        Assert.Empty(findings.Diagnostics());

        Function Lower() => new Lowerer(ControlFlowGraph.Create(code), method, Body.Scan(code, method)!).Lower(cancellation.Token);
    }
}
