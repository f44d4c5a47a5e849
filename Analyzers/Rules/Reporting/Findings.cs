using System.Globalization;
using AllocGen.Analyzers.Flow;

namespace AllocGen.Analyzers.Reporting;

/// <summary>Gathers the mistakes on all paths of one function, and makes one diagnostic of each that is not the consequence of another.</summary>
internal sealed class Findings(SyntaxNode function)
{
    private readonly List<Finding> findings = [];

    public void Add(Mistake mistake, Resource subject, Site at, Site? cause) => Add(mistake, subject.Origin, at, cause);

    public void Add(Mistake mistake, Site subject, Site at, Site? cause)
    {
        // One cause gives one finding, at the first place where it shows.
        var known = findings.FindIndex(other => other.Mistake.Rule == mistake.Rule && (other.At == at || (other.Subject == subject && other.Cause == cause)));
        if (known < 0) findings.Add(new(mistake, subject, at, cause, default));
        else if (at.Syntax.SpanStart < findings[known].At.Syntax.SpanStart) findings[known] = new(mistake, subject, at, cause, default);
    }

    /// <summary>Adds a finding, and keeps this path silent about the resource from here on.</summary>
    public Resource Excuse(State state, Mistake mistake, Resource subject, Site at, Site? cause)
    {
        Add(mistake, subject, at, cause);
        return state.Put(subject.Become(Status.Excused));
    }

    /// <summary>Reports every owned resource that nothing holds any more: at the given place, or else where the path leaves.</summary>
    public void Abandon(State state, Mistake mistake, SyntaxNode? place = null)
    {
        for (var i = 0; i < state.Resources.Count; i++)
        {
            var resource = state.Resources[i];
            if (resource.Status != Status.Owned || state.IsHeld(resource)) continue;
            state.Resources[i] = resource.Become(Status.Excused);
            var specific = resource.Kind switch
            {
                Kind.Scope when mistake == Mistake.LeakIfThrown => null,
                _ when mistake == Mistake.LeakIfThrown => mistake,
                Kind.Map => Mistake.NotUnmapped,
                Kind.Scope => Mistake.ScopeNotDisposed,
                _ => place is null && state.Trail.Threw ? Mistake.LeakWhenCaught : mistake,
            };
            if (specific is not null) AddLeak(specific, resource.Origin, place is null ? state.Trail : new(place, Threw: true));
        }
    }

    public IEnumerable<Diagnostic> Diagnostics() => findings.Where(finding => !IsConsequence(finding)).Select(Describe);

    private void AddLeak(Mistake mistake, Site origin, Trail exit)
    {
        foreach (var other in findings)
        {
            if (other.Subject == origin && other.Mistake.Rule == mistake.Rule) return;
            if (mistake == Mistake.Overwritten && other.Mistake == mistake && other.Exit == exit) return;
        }

        findings.Add(new(mistake, origin, origin, null, exit));
    }

    private bool IsConsequence(Finding finding)
    {
        var rule = finding.Mistake.Rule;
        if (rule == OwnershipRules.LeakIfThrown)
        {
            return Names.Variable(finding.Subject.Syntax) is null || findings.Exists(other => other != finding && other.Subject == finding.Subject);
        }

        if (rule == OwnershipRules.ChangeUnderMap || rule == OwnershipRules.MapConflict) return Has(OwnershipRules.LeftOpen, finding.Cause);
        if (rule == OwnershipRules.WrongRelease) return Has(OwnershipRules.HandOverUnderCleanup, finding.Subject);
        return false;
    }

    private bool Has(DiagnosticDescriptor rule, Site? subject) => findings.Exists(other => other.Mistake.Rule == rule && other.Subject == subject);

    private Diagnostic Describe(Finding finding)
    {
        var isLeak = finding.Mistake.Rule == OwnershipRules.Leak || finding.Mistake.Rule == OwnershipRules.LeftOpen || finding.Mistake == Mistake.LeakIfThrown;
        var other = isLeak ? Exits.Locate(finding.Exit, function) : finding.Cause is { } cause ? Names.Locate(cause.Syntax) : null;
        var line = other?.GetMappedLineSpan().StartLinePosition.Line + 1;
        return Diagnostic.Create(
            finding.Mistake.Rule,
            Names.Locate(finding.At.Syntax),
            other is null ? null : new[] { other },
            isLeak ? Names.Variable(finding.At.Syntax) ?? Names.Text(finding.At.Syntax) : Names.Text(finding.At.Subject),
            string.Format(CultureInfo.InvariantCulture, finding.Mistake.Problem, line),
            finding.Mistake.Remedy);
    }

    /// <param name="Mistake">What is wrong.</param>
    /// <param name="Subject">Where the resource came from.</param>
    /// <param name="At">Where to report.</param>
    /// <param name="Cause">The other place that is involved.</param>
    /// <param name="Exit">For a leak, the end of the path.</param>
    private sealed record Finding(Mistake Mistake, Site Subject, Site At, Site? Cause, Trail Exit);
}
