using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Analyzers.Diagnostics;

/// <summary>Names values in messages as the user's code does.</summary>
internal static class Names
{
    private const int MaxLetters = 48;

    /// <summary>The variable that receives the value made at this place, if one does.</summary>
    public static string? Variable(SyntaxNode origin) => Receiver(origin) switch
    {
        VariableDeclaratorSyntax variable => variable.Identifier.ValueText,
        SingleVariableDesignationSyntax variable => variable.Identifier.ValueText,
        ParameterSyntax parameter => parameter.Identifier.ValueText,
        ForEachStatementSyntax loop => loop.Identifier.ValueText,
        IdentifierNameSyntax { Identifier.ValueText: not "_" and { } name } => name,
        _ => null,
    };

    /// <summary>The declaration or name of the variable that receives the value made at this place.</summary>
    public static SyntaxNode? Receiver(SyntaxNode origin)
    {
        if (origin is DeclarationExpressionSyntax declaration) return declaration.Designation;
        if (origin is ParameterSyntax or ForEachStatementSyntax or SingleVariableDesignationSyntax or IdentifierNameSyntax) return origin;
        while (origin.Parent is AwaitExpressionSyntax or ParenthesizedExpressionSyntax
            or CastExpressionSyntax or ConditionalExpressionSyntax
            or BinaryExpressionSyntax or SwitchExpressionArmSyntax or SwitchExpressionSyntax)
        {
            origin = origin.Parent;
        }

        return origin.Parent switch
        {
            EqualsValueClauseSyntax initializer => initializer.Parent,
            AssignmentExpressionSyntax assignment => assignment.Left,
            IsPatternExpressionSyntax test => test.Pattern.DescendantNodes().OfType<SingleVariableDesignationSyntax>().LastOrDefault(),
            _ => null,
        };
    }

    public static string Text(SyntaxNode node)
    {
        if (node is VariableDeclaratorSyntax variable) return variable.Identifier.ValueText;
        string text = string.Join(" ", node.ToString().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return text.Length <= MaxLetters ? text : text.Substring(0, MaxLetters) + "...";
    }

    public static Location Locate(SyntaxNode node) => node switch
    {
        ParameterSyntax parameter => parameter.Identifier.GetLocation(),
        ForEachStatementSyntax loop => loop.Identifier.GetLocation(),
        VariableDeclaratorSyntax variable => variable.Identifier.GetLocation(),
        _ => node.GetLocation(),
    };
}
