using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Analyzers.Apis;

/// <summary>Glances at the text of a called method. What it sees there can only silence a report.</summary>
internal static class Declarations
{
    /// <summary>Whether the method returns a sequence that exists already, and so is no iterator.</summary>
    public static bool ReturnsExistingSequence(IMethodSymbol method) =>
        Body(method) is { } body && !body.DescendantNodes().OfType<YieldStatementSyntax>().Any();

    /// <summary>Whether a method that a user added to a <c>Sample</c> may end or keep it.</summary>
    public static bool MayEndReceiver(IMethodSymbol method) =>
        Body(method) is not { } body || body.DescendantNodes().Any(node =>
            node is ThisExpressionSyntax { Parent: not MemberAccessExpressionSyntax }
                or IdentifierNameSyntax { Identifier.ValueText: "Release" or "Dispose" or "Move" or "MakeWritable" });

    /// <summary>Whether the method may leave <see langword="default"/> in its <see langword="ref"/> parameter.</summary>
    public static bool Clears(IParameterSymbol parameter) =>
        Mentions(parameter)?.Any(name => name.Parent is AssignmentExpressionSyntax { Right: LiteralExpressionSyntax or DefaultExpressionSyntax }) == true;

    /// <summary>Whether a consumed argument is sure to have ended when the method returns, and not to be kept somewhere.</summary>
    public static bool EndsAtOnce(IParameterSymbol parameter) =>
        parameter.ContainingSymbol is IMethodSymbol { IsVirtual: false, IsOverride: false }
        && Mentions(parameter)?.All(name => name.Parent
            is UsingStatementSyntax
            or MemberAccessExpressionSyntax { Name.Identifier.ValueText: not ("Move" or "MakeWritable" or "AddRef" or "Share") }) == true;

    private static IEnumerable<IdentifierNameSyntax>? Mentions(IParameterSymbol parameter) =>
        parameter.ContainingSymbol is IMethodSymbol method
            ? Body(method)?.DescendantNodes().OfType<IdentifierNameSyntax>().Where(name => name.Identifier.ValueText == parameter.Name)
            : null;

    private static CSharpSyntaxNode? Body(IMethodSymbol method) =>
        (method.PartialImplementationPart ?? method).DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax() switch
        {
            BaseMethodDeclarationSyntax member => (CSharpSyntaxNode?)member.Body ?? member.ExpressionBody,
            LocalFunctionStatementSyntax local => (CSharpSyntaxNode?)local.Body ?? local.ExpressionBody,
            _ => null,
        };
}
