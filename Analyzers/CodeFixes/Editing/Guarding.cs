using AllocGen.Analyzers.Apis;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Microsoft.CodeAnalysis.Text;

namespace AllocGen.CodeFixes.Editing;

/// <summary>Adapts the uses of a variable to a <see langword="using"/> that will end it.</summary>
internal static class Guarding
{
    /// <summary>
    /// The ways to move the value out wherever it is handed over. There is none if it also goes where the analyzers cannot follow,
    /// since a trial would not notice the harm.
    /// </summary>
    public static IEnumerable<List<TextChange>> Adaptations(this Scene scene, List<IdentifierNameSyntax> mentions, SyntaxNode declaration) =>
        mentions.Exists(name => scene.UsageOf(name) is Usage.Unknown or Usage.Overwritten || MayRunLater(name, declaration) || LendsMemoryOut(scene, name))
            ? []
            : scene.Moves([.. mentions.Where(name => scene.UsageOf(name) == Usage.HandedOver)]);

    /// <summary>Hands the values over by <c>Move()</c>. A moved reference that a channel refuses has no owner, so <c>SendAsync</c> is tried first.</summary>
    public static IEnumerable<List<TextChange>> Moves(this Scene scene, List<IdentifierNameSyntax> handedOver)
    {
        var moves = handedOver.ConvertAll(name => scene.Call(name.Parent is MemberAccessExpressionSyntax value ? value : name, "Move"));
        var sends = handedOver
            .Select(name => name.Parent?.Parent?.Parent)
            .OfType<InvocationExpressionSyntax>()
            .Where(call => scene.Model.GetSymbolInfo(call).Symbol is { Name: "WriteAsync" } method && method.ContainingType.FamilyOf() == Family.Channel)
            .Select(call => new TextChange(call.Expression.GetLastToken().Span, "SendAsync"))
            .ToList();
        if (sends.Count > 0) yield return [.. moves, .. sends];
        yield return moves;
    }

    private static bool MayRunLater(SyntaxNode mention, SyntaxNode declaration) =>
        mention.Ancestors().Any(node => node is AnonymousFunctionExpressionSyntax or LocalFunctionStatementSyntax && !node.Contains(declaration));

    // Unlike a span, a memory can be stored, or be used by a task that nothing here waits for.
    private static bool LendsMemoryOut(Scene scene, IdentifierNameSyntax name)
    {
        var memory = scene.Model.GetOperation(name)?.Parent;
        if (memory?.Type?.Name is not ("Memory" or "ReadOnlyMemory")) return false;
        while (memory.Parent?.Type?.Name is "Memory" or "ReadOnlyMemory" && memory.Parent is not IAssignmentOperation) memory = memory.Parent;
        return memory.Parent switch
        {
            IArgumentOperation { Parent: { } call } when call.Type.FamilyOf() == Family.Task => !call.Syntax.Ancestors().OfType<AwaitExpressionSyntax>().Any(),
            IVariableInitializerOperation => false,
            _ => Usages.Of(memory) > Usage.Read,
        };
    }
}
