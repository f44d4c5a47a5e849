using AllocGen.CodeFixes.Editing;

namespace AllocGen.CodeFixes.Attributes;

/// <summary>Writes the ownership attributes. They do nothing at run time, so adding one cannot break a program.</summary>
internal static class OwnershipAttributes
{
    /// <summary>Marks a parameter, unless other declarations would have to agree.</summary>
    public static IEnumerable<CandidateEdit> MarkParameter(this FixContext context, ParameterSyntax parameter, string attribute)
    {
        if (context.Model.GetDeclaredSymbol(parameter)?.ContainingSymbol is IMethodSymbol { IsVirtual: false, IsAbstract: false } method
            && !method.Bases().Any())
        {
            yield return new($"Mark the parameter [{attribute}]", [Add(context.Model, parameter, attribute)]) { Affects = method };
        }
    }

    /// <summary>Adds an attribute, such as <c>ConsumesWhen(true)</c>, to a parameter or to a method's result.</summary>
    public static TextChange Add(SemanticModel model, SyntaxNode declaration, string attribute)
    {
        bool isImported = model.LookupNamespacesAndTypes(declaration.SpanStart, name: attribute.Split('(')[0] + "Attribute")
            .Any(type => type.IsInAllocGen());
        string name = isImported ? attribute : "AllocGen." + attribute;
        return declaration is ParameterSyntax
            ? TextEdits.Insert(declaration.SpanStart, $"[{name}] ")
            : model.SyntaxTree.GetText().InsertLineBefore(declaration, $"[return: {name}]");
    }
}
