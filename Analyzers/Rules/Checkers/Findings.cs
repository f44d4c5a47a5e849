using System.Globalization;

namespace AllocGen.Analyzers.Checkers;

/// <summary>A mistake on some path.</summary>
/// <param name="Mistake">What is wrong.</param>
/// <param name="Subject">Where the resource came from.</param>
/// <param name="History">What happens to the resource on all paths.</param>
/// <param name="At">Where to report.</param>
/// <param name="Cause">The other place that is involved.</param>
internal sealed record Finding(Mistake Mistake, ProgramPoint Subject, History History, ProgramPoint At, ProgramPoint? Cause)
{
    /// <summary>For a leak, the end of the path.</summary>
    public Trail Exit { get; init; }

    /// <summary>What must also be true of the other paths. It is asked when all have been walked.</summary>
    public Func<bool>? Proviso { get; init; }

    /// <summary>Whether it is a mistake only if callers go by the signature, and not by what the body does.</summary>
    public bool IsAgainstSignature { get; init; }

    /// <summary>The field that must be the owner of what it holds, for this to be a mistake.</summary>
    public ISymbol? OwningField { get; init; }

    /// <summary>Whether it drops an item of a collection, which a caller may have looked at and released.</summary>
    public bool DropsItem { get; init; }

    public bool IsConditional => Proviso is not null || IsAgainstSignature || OwningField is not null;
}

/// <summary>A diagnostic, and the conditions on it that only the rest of the compilation can decide.</summary>
internal sealed record Report(Diagnostic Diagnostic)
{
    /// <summary>A method whose callers must go by its signature.</summary>
    public IMethodSymbol? IfJudgedBySignature { get; init; }

    /// <summary>A method that drops an item, and whose callers must not have dealt with items themselves.</summary>
    public IMethodSymbol? IfCallersLeaveItems { get; init; }

    /// <summary>A field that must own what it holds.</summary>
    public ISymbol? IfOwning { get; init; }

    /// <summary>For an entry that is removed from that field, the diagnostic to use if the field holds rentals.</summary>
    public Diagnostic? ForRentalEntry { get; init; }

    /// <summary>The field that an item was taken out of, and the diagnostic to use if that may only borrow its items.</summary>
    public (ISymbol Field, Diagnostic WithoutFixes)? TakenFrom { get; init; }
}

/// <summary>Gathers the mistakes on all paths of one function, and reports each that is not the consequence of another.</summary>
internal sealed class Findings(SyntaxNode function, IMethodSymbol? method)
{
    private readonly List<Finding> _findings = [];

    public static Diagnostic Describe(Mistake mistake, string name, Location at, Location? other, FixHints? hints = null) =>
        Diagnostic.Create(
        mistake.Rule,
        at,
        other is null ? null : new[] { other },
        hints?.ToProperties(),
        name,
        string.Format(CultureInfo.InvariantCulture, mistake.Problem, other?.GetMappedLineSpan().StartLinePosition.Line + 1),
        mistake.Remedy);

    /// <summary>A finding in the words that suit the resource, or null if it is no mistake with such a resource.</summary>
    public static Finding? About(State state, Mistake mistake, Resource subject, ProgramPoint at, ProgramPoint? cause) =>
        (subject.IsRental && !mistake.Rule.Id.StartsWith("ALG5", StringComparison.Ordinal) ? mistake.ForRentals : mistake) is { } worded
            ? new(worded, subject.Origin, state.HistoryOf(subject.Id), at, cause)
            : null;

    public void Add(State state, Mistake mistake, Resource subject, ProgramPoint at, ProgramPoint? cause) =>
        Add(About(state, mistake, subject, at, cause));

    /// <summary>Adds a finding, and keeps this path silent about the resource from here on.</summary>
    public Resource Fail(State state, Mistake mistake, Resource subject, ProgramPoint at, ProgramPoint? cause)
    {
        Add(state, mistake, subject, at, cause);
        return state.Put(subject.Become(Status.Error));
    }

    public void Add(Finding? finding)
    {
        if (finding is null) return;

        // One cause gives one finding, at the first place where it shows. One that is sure to count replaces one that may not.
        int known = _findings.FindIndex(other => IsSame(finding, other));
        if (known < 0) _findings.Add(finding);
        else if (Rank(finding).CompareTo(Rank(_findings[known])) < 0) _findings[known] = finding;
    }

    public void Clear() => _findings.Clear();

    public IEnumerable<Report> Reports()
    {
        _findings.RemoveAll(finding => finding.Proviso?.Invoke() == false);
        return _findings.Where(finding => !IsConsequence(finding)).Select(finding => new Report(Describe(finding))
        {
            IfJudgedBySignature = finding.IsAgainstSignature ? method : null,
            IfCallersLeaveItems = finding.DropsItem ? method : null,
            IfOwning = finding.OwningField,
            ForRentalEntry = finding.Mistake == Mistakes.EntryDropped
                ? Describe(finding with { Mistake = RentalMistakes.EntryDropped })
                : null,
            TakenFrom = finding.History.TakenFrom?.Field?.Symbol is { } field ? (field, Describe(finding, isTrackLost: true)) : null,
        });
    }

    private static (bool IsConditional, int Start) Rank(Finding finding) => (finding.IsConditional, finding.At.Syntax.SpanStart);

    private static bool IsSame(Finding first, Finding second)
    {
        if (first.Mistake.Rule != second.Mistake.Rule) return false;
        if (!first.Mistake.IsLeak)
        {
            return first.At.Syntax == second.At.Syntax || (first.Subject == second.Subject && first.Cause == second.Cause);
        }

        return first.Subject.Syntax == second.Subject.Syntax
            || (first.Mistake == Mistakes.Overwritten && second.Mistake == first.Mistake && first.Exit == second.Exit);
    }

    private bool IsConsequence(Finding finding)
    {
        DiagnosticDescriptor rule = finding.Mistake.Rule;
        if (rule == OwnershipRules.LeakIfThrown)
        {
            return Names.Variable(finding.Subject.Syntax) is null
                || _findings.Exists(other => other != finding && other.Subject == finding.Subject);
        }

        if (rule == OwnershipRules.ChangeUnderMap || rule == OwnershipRules.MapConflict) return Has(OwnershipRules.LeftOpen, finding.Cause);
        if (rule == OwnershipRules.WrongRelease) return Has(OwnershipRules.HandOverUnderCleanup, finding.Subject);
        if (rule == ArrayPoolRules.UseAfterReturn) return Has(ArrayPoolRules.DoubleReturn, finding.Subject);
        return false;
    }

    private bool Has(DiagnosticDescriptor rule, ProgramPoint? subject) =>
        _findings.Exists(other => other.Mistake.Rule == rule && other.Subject == subject);

    private Diagnostic Describe(Finding finding, bool isTrackLost = false)
    {
        ProgramPoint at = finding.At;
        bool hasExit = finding.Mistake.IsLeak && finding.Mistake.Problem.Contains("{0}");
        Location? other = hasExit ? Exits.Locate(finding.Exit, function) : finding.Cause is { } cause ? Names.Locate(cause.Syntax) : null;
        string name = (hasExit ? Names.Variable(at.Syntax) : null) ?? Names.Text(at.Subject);
        FixHints hints = FixHints.Of(finding.History);
        return Describe(finding.Mistake, name, Names.Locate(at.Syntax), other, isTrackLost ? hints with { IsTrackLost = true } : hints);
    }
}
