using System.Collections.Immutable;
using System.Globalization;
using Microsoft.CodeAnalysis.Text;

namespace AllocGen.Analyzers.Diagnostics;

/// <summary>
/// What the engine saw happen to a reported value on all paths. A code fix goes by this, and does not judge the code again.
/// </summary>
internal sealed record FixHints
{
    /// <summary>Whether it went somewhere unknown, a view of it outlives the function, or it lies inside a wrapper or collection.</summary>
    public bool IsTrackLost { get; init; }

    /// <summary>Whether it came from a callee that was judged by its signature alone, where <c>[Borrowed]</c> could be the cure.</summary>
    public bool IsAssumedOwned { get; init; }

    /// <summary>The expressions at which it is returned, stored, sent or consumed.</summary>
    public ImmutableArray<TextSpan> HandOvers { get; init; } = ImmutableArray<TextSpan>.Empty;

    /// <summary>The arguments that a call takes over only if it returns true.</summary>
    public ImmutableArray<TextSpan> TakenIfTrue { get; init; } = ImmutableArray<TextSpan>.Empty;

    public ImmutableArray<TextSpan> TakenIfFalse { get; init; } = ImmutableArray<TextSpan>.Empty;

    /// <summary>The arguments that were judged lent by a signature alone, where <c>[Consumes]</c> could be the cure.</summary>
    public ImmutableArray<TextSpan> AssumedLent { get; init; } = ImmutableArray<TextSpan>.Empty;

    /// <summary>The attribute to add, as it is written between brackets.</summary>
    public string? Attribute { get; init; }

    public static FixHints Of(History history) => new()
    {
        IsTrackLost = history.Has(Events.Escaped | Events.ViewEscaped | Events.Outlived) || history.IsWrapped,
        IsAssumedOwned = history.IsAssumedOwned,
        HandOvers = Spans(history.HandOvers.Where(place => place.When is null).Select(place => place.Syntax)),
        TakenIfTrue = Spans(history.HandOvers.Where(place => place.When == true).Select(place => place.Syntax)),
        TakenIfFalse = Spans(history.HandOvers.Where(place => place.When == false).Select(place => place.Syntax)),
        AssumedLent = Spans(history.AssumedLent),
    };

    public static FixHints Of(Diagnostic diagnostic)
    {
        return new()
        {
            IsTrackLost = Read(nameof(IsTrackLost)) == bool.TrueString,
            IsAssumedOwned = Read(nameof(IsAssumedOwned)) == bool.TrueString,
            HandOvers = Parse(Read(nameof(HandOvers))),
            TakenIfTrue = Parse(Read(nameof(TakenIfTrue))),
            TakenIfFalse = Parse(Read(nameof(TakenIfFalse))),
            AssumedLent = Parse(Read(nameof(AssumedLent))),
            Attribute = Read(nameof(Attribute)),
        };

        string? Read(string key) => diagnostic.Properties.TryGetValue(key, out string? value) ? value : null;
    }

    public ImmutableDictionary<string, string?> ToProperties() => new Dictionary<string, string?>
    {
        [nameof(IsTrackLost)] = IsTrackLost.ToString(),
        [nameof(IsAssumedOwned)] = IsAssumedOwned.ToString(),
        [nameof(HandOvers)] = Format(HandOvers),
        [nameof(TakenIfTrue)] = Format(TakenIfTrue),
        [nameof(TakenIfFalse)] = Format(TakenIfFalse),
        [nameof(AssumedLent)] = Format(AssumedLent),
        [nameof(Attribute)] = Attribute,
    }.ToImmutableDictionary();

    private static ImmutableArray<TextSpan> Spans(IEnumerable<SyntaxNode> nodes) =>
        nodes.Select(node => node.Span).Distinct().OrderBy(span => span).ToImmutableArray();

    private static string Format(ImmutableArray<TextSpan> spans) =>
        string.Join(" ", spans.Select(span => FormattableString.Invariant($"{span.Start}+{span.Length}")));

    private static ImmutableArray<TextSpan> Parse(string? text) => (text ?? "").Split([' '], StringSplitOptions.RemoveEmptyEntries)
        .Select(span => Array.ConvertAll(span.Split('+'), number => int.Parse(number, CultureInfo.InvariantCulture)))
        .Select(numbers => new TextSpan(numbers[0], numbers[1]))
        .ToImmutableArray();
}
