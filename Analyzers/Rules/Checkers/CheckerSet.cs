namespace AllocGen.Analyzers.Checkers;

/// <summary>The checkers of one function, which share its findings.</summary>
internal sealed class CheckerSet
{
    public CheckerSet(SyntaxNode function, IMethodSymbol? method, ObjectTable objects, Slot result, Slot hasAwaited, Slot hasGuessed)
    {
        Findings = new(function, method);
        Arenas = new(Findings);
        Sharing = new(Findings);
        Maps = new(Findings, Sharing);
        Work = new(Findings);
        Outliving = new(Findings);
        Leaks = new(Findings);
        Fields = new(Findings, objects);
        Lifetime = new(Findings, Maps, Work, hasAwaited, hasGuessed);
        Sequences = new(Lifetime);
        Signature = new(method, result, Findings, Leaks, Outliving);
    }

    public Findings Findings { get; }

    public ArenaChecker Arenas { get; }

    public SharingChecker Sharing { get; }

    public MapChecker Maps { get; }

    public WorkChecker Work { get; }

    public OutlivingChecker Outliving { get; }

    public LeakChecker Leaks { get; }

    public FieldChecker Fields { get; }

    public LifetimeChecker Lifetime { get; }

    public SequenceChecker Sequences { get; }

    public SignatureChecker Signature { get; }
}
