using AllocGen.CodeFixes.Editing;
using AllocGen.CodeFixes.Safety;

namespace AllocGen.CodeFixes.Ownership;

/// <summary>Puts a reference, owner, map or scope that may leak under <see langword="using"/>.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class UsingCodeFix : SpeculativeCodeFix
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } =
        ImmutableArray.Create(OwnershipRules.Leak.Id, OwnershipRules.LeakIfThrown.Id, OwnershipRules.LeftOpen.Id, ArrayPoolRules.Leak.Id);

    private protected override IEnumerable<CandidateEdit> Propose(FixContext context)
    {
        if (Names.Receiver(context.Node) is not { } declaration
            || context.Model.GetDeclaredSymbol(declaration) is not ({ Kind: SymbolKind.Local or SymbolKind.Parameter } variable)
            || MentionsToMove(context, declaration, variable) is not { } moved)
        {
            return [];
        }

        // Callers may go by what the body does with a parameter.
        ISymbol? method = variable is IParameterSymbol ? variable.ContainingSymbol : null;
        return
            from guard in UsingForms.For(context, declaration, variable)
            from moves in context.Moves(moved)
            select new CandidateEdit("Guard with 'using'", guard.Concat(moves)) { Affects = method };
    }

    /// <summary>Where <c>Move()</c> must be added, or null if the variable cannot be guarded safely.</summary>
    private static List<IdentifierNameSyntax>? MentionsToMove(FixContext context, SyntaxNode declaration, ISymbol variable)
    {
        if (declaration.Parent is not VariableDeclarationSyntax list)
        {
            return context.CanEnd(context.Diagnostic, variable) ? context.MentionsToMove(context.Hints, variable, declaration) : null;
        }

        // One 'using' covers every variable of its declaration, and every value that each can be given.
        var moved = new List<IdentifierNameSyntax>();
        foreach (VariableDeclaratorSyntax declarator in list.Variables)
        {
            if (context.Model.GetDeclaredSymbol(declarator) is not ILocalSymbol local
                || declarator.Initializer is null
                || context.LeaksOf(declarator.Initializer.Value, local) is not { } leaks
                || (context.Types.CategoryOf(local.Type) == TypeCategory.Scope && context.MayKeepArenaMemory(declarator, local)))
            {
                return null;
            }

            foreach (Diagnostic leak in leaks)
            {
                if (context.MentionsToMove(FixHints.Of(leak), local, declarator) is not { } mentions) return null;
                moved.AddRange(mentions.Except(moved));
            }
        }

        return moved;
    }
}
