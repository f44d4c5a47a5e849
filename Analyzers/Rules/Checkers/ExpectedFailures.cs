using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Analyzers.Checkers;

/// <summary>Recognizes the code that a test expects to throw. A mistake there is the point of the test.</summary>
internal static class ExpectedFailures
{
    /// <summary>Whether the node is in a lambda that is given to <c>Assert.Throws</c>, <c>Should.Throw</c> or their like.</summary>
    public static bool Cover(SyntaxNode node) => node.AncestorsAndSelf().OfType<LambdaExpressionSyntax>().Any(lambda =>
        lambda.Parent is ArgumentSyntax { Parent.Parent: InvocationExpressionSyntax call } && ExpectsFailure(NameOf(call.Expression)));

    private static bool ExpectsFailure(string name) =>
        name is "Throw" or "ThrowAsync" || name.Contains("Throws") || name.StartsWith("Fails", StringComparison.Ordinal);

    private static string NameOf(ExpressionSyntax callee) =>
        ((callee as MemberAccessExpressionSyntax)?.Name ?? callee as SimpleNameSyntax)?.Identifier.ValueText ?? "";
}
