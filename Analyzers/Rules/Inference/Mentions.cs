using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Analyzers.Inference;

/// <summary>Answers the questions that one member cannot: who else calls a method, and what a whole type does with a field.</summary>
internal sealed class Mentions(Engine engine)
{
    private static readonly ConditionalWeakTable<SyntaxTree, ILookup<string, int>> s_names = new();

    /// <summary>Whether the method's callers are checked against its signature, so that its body must keep to that.</summary>
    public bool IsJudgedBySignature(IMethodSymbol method, CancellationToken cancellation) =>
        !engine.Summaries.CanInfer(method) || method.Bases().Any() || !CallsOf(method, cancellation).Any();

    /// <summary>
    /// Whether some caller ends or passes on an item that it only looked at, as code does that peeks first and then removes.
    /// </summary>
    public bool AnyCallerSettlesItems(IMethodSymbol method, CancellationToken cancellation) => CallsOf(method, cancellation)
        .Any(call => MemberAround(call, cancellation) is not { } caller || engine.Analyze(caller, null, cancellation).SettlesItems);

    /// <summary>Whether a field is a list, queue or dictionary whose items may have their owner elsewhere.</summary>
    public bool MayOnlyBorrow(ISymbol field, CancellationToken cancellation) =>
        engine.Types.CategoryOf(KnownTypes.TypeOf(field)) is TypeCategory.Collection or TypeCategory.Dictionary
        && UseOf(field, cancellation) is not { FilledAt: not null, MayBorrow: false };

    /// <summary>What the members of its type do with a private field. Null if some of that is not known.</summary>
    /// <param name="field">The field.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <param name="isEnough">Says when the remaining members cannot change the caller's verdict, and need not be analyzed.</param>
    public FieldUse? UseOf(ISymbol field, CancellationToken cancellation, Func<FieldUse, bool>? isEnough = null)
    {
        if (field is not IFieldSymbol { DeclaredAccessibility: Accessibility.Private, ContainingType: { } type }) return null;
        IEnumerable<ISymbol?> members = field.Declaration() is VariableDeclaratorSyntax { Initializer: not null } ? [field] : [];
        foreach (SyntaxReference part in type.DeclaringSyntaxReferences)
        {
            members = members.Concat(Named(part.SyntaxTree, field.Name, cancellation)
                .Where(name => part.Span.Contains(name.Span))
                .Select(name => MemberAround(name, cancellation)));
        }

        FieldUse all = default;
        foreach (ISymbol? member in members.Distinct(SymbolEqualityComparer.Default))
        {
            if (member is null || engine.Analyze(member, null, cancellation).Fields is not { } uses) return null;
            if (uses.TryGetValue(field, out FieldUse use)) all = all.And(use);
            if (isEnough?.Invoke(all) == true) break;
        }

        return all;
    }

    private static IEnumerable<SimpleNameSyntax> Named(SyntaxTree tree, string name, CancellationToken cancellation)
    {
        SyntaxNode root = tree.GetRoot(cancellation);
        ILookup<string, int> positions = s_names.GetValue(tree, _ => root.DescendantTokens()
            .Where(token => token.IsKind(SyntaxKind.IdentifierToken))
            .ToLookup(token => token.ValueText, token => token.SpanStart));
        return positions[name].Select(position => root.FindToken(position).Parent).OfType<SimpleNameSyntax>();
    }

    private IEnumerable<SimpleNameSyntax> CallsOf(IMethodSymbol method, CancellationToken cancellation)
    {
        IEnumerable<SyntaxTree> trees = method.DeclaredAccessibility == Accessibility.Private
            ? method.ContainingType.DeclaringSyntaxReferences.Select(part => part.SyntaxTree).Distinct()
            : engine.Types.Compilation.SyntaxTrees;
        return trees.SelectMany(tree => Named(tree, method.Name, cancellation)).Where(name =>
            !method.DeclaringSyntaxReferences.Any(own => own.SyntaxTree == name.SyntaxTree && own.Span.Contains(name.Span))
                && Names(name, method, cancellation));
    }

    // A local function has another symbol in each semantic model, so methods are compared by where they are declared.
    private bool Names(SimpleNameSyntax name, IMethodSymbol method, CancellationToken cancellation)
    {
        SymbolInfo info = engine.ModelOf(name.SyntaxTree).GetSymbolInfo(name, cancellation);
        return info.CandidateSymbols.Append(info.Symbol).OfType<IMethodSymbol>()
            .Any(named => named.Definition().Locations.FirstOrDefault() == method.Definition().Locations.FirstOrDefault());
    }

    private ISymbol? MemberAround(SyntaxNode name, CancellationToken cancellation)
    {
        ISymbol? member = engine.ModelOf(name.SyntaxTree).GetEnclosingSymbol(name.SpanStart, cancellation);
        while (member is IMethodSymbol { MethodKind: MethodKind.LambdaMethod or MethodKind.LocalFunction })
        {
            member = member.ContainingSymbol;
        }

        return member is IFieldSymbol { AssociatedSymbol: { } property } ? property
            : member is IMethodSymbol or IFieldSymbol ? member
            : null;
    }
}
