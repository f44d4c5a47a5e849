using System.Text.RegularExpressions;

namespace AllocGen.Analyzers.Tests.Harness;

/// <summary>Two versions of a source in one text, in which <c>«before¦after»</c> is a place where they differ.</summary>
internal static partial class Edits
{
    public static string Before(string markup) => Edit().Replace(markup, "$1");

    public static string After(string markup) => Edit().Replace(markup, "$2");

    /// <summary>Takes out the marks of places: <c>[|…|]</c>, <c>{|…|}</c> and <c>{|ALG1001:…|}</c>.</summary>
    public static string Unmarked(string markup) => Mark().Replace(markup, "");

    [GeneratedRegex("«(.*?)¦(.*?)»", RegexOptions.Singleline)]
    private static partial Regex Edit();

    [GeneratedRegex(@"[\[{]\|(ALG\d{4}:)?|\|[\]}]")]
    private static partial Regex Mark();
}
