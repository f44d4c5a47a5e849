using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis.Text;

namespace AllocGen.Analyzers.Symbols;

/// <summary>Finds by text the code that may rent or return, so that all other code need not be bound.</summary>
internal static class PoolMentions
{
    private static readonly string[] s_names = ["Rent", "Return"];

    // A tree outlives the compilations of an editor, so each file is searched once per edit of that file.
    private static readonly ConditionalWeakTable<SyntaxTree, List<int>> s_positions = new();

    public static bool AreIn(Compilation compilation) => compilation.SyntaxTrees.Any(tree => s_positions.GetValue(tree, Find).Count > 0);

    public static bool AreIn(ISymbol symbol) => symbol.DeclaringSyntaxReferences.Any(part => AreIn(part.SyntaxTree, part.Span));

    private static bool AreIn(SyntaxTree tree, TextSpan span) => s_positions.GetValue(tree, Find).Exists(span.Contains);

    private static List<int> Find(SyntaxTree tree)
    {
        string text = tree.GetText().ToString();
        var positions = new List<int>();
        foreach (string name in s_names)
        {
            for (int at = 0; (at = text.IndexOf(name, at, StringComparison.Ordinal)) >= 0; at += name.Length)
            {
                int next = at + name.Length;
                while (next < text.Length && char.IsWhiteSpace(text[next])) next++;
                if (next < text.Length && text[next] == '(') positions.Add(at);
            }
        }

        return positions;
    }
}
