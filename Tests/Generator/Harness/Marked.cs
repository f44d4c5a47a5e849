using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace AllocGen.Generator.Tests.Harness;

/// <summary>Source in which <c>[|</c> and <c>|]</c> surround the place of the one diagnostic expected.</summary>
internal sealed class Marked(string markup)
{
    public TestProject Project { get; } = new(markup.Replace("[|", "").Replace("|]", ""));

    public void AssertReportedIn(IEnumerable<Diagnostic> diagnostics, string id, string phrase)
    {
        Diagnostic diagnostic = Assert.Single(diagnostics);
        Assert.Equal(id, diagnostic.Id);
        Assert.Contains(phrase, diagnostic.GetMessage(CultureInfo.InvariantCulture));
        Assert.Equal(TextSpan.FromBounds(markup.IndexOf("[|", StringComparison.Ordinal), markup.IndexOf("|]", StringComparison.Ordinal) - 2), diagnostic.Location.SourceSpan);
    }
}
