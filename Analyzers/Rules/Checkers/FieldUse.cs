namespace AllocGen.Analyzers.Checkers;

/// <summary>What code does with one field, and with all that it holds.</summary>
internal readonly record struct FieldUse
{
    /// <summary>Where it is first given something to own.</summary>
    public Location? FilledAt { get; init; }

    /// <summary>Whether that is rented from one of .NET's pools.</summary>
    public bool IsRental { get; init; }

    /// <summary>Where it is first given an array that was not rented.</summary>
    public Location? GivenPlainArrayAt { get; init; }

    /// <summary>Whether some of it is ended.</summary>
    public bool IsEnded { get; init; }

    /// <summary>Whether some of it is returned, stored elsewhere or lost track of.</summary>
    public bool IsPassedOn { get; init; }

    /// <summary>Whether it is assigned a container that other code has too.</summary>
    public bool IsAliased { get; init; }

    /// <summary>Whether it is given something that another place holds or ends, and so may only be borrowing.</summary>
    public bool MayBorrow { get; init; }

    public FieldUse And(FieldUse other) => new()
    {
        FilledAt = FilledAt ?? other.FilledAt,
        IsRental = FilledAt is null ? other.IsRental : IsRental,
        GivenPlainArrayAt = GivenPlainArrayAt ?? other.GivenPlainArrayAt,
        IsEnded = IsEnded || other.IsEnded,
        IsPassedOn = IsPassedOn || other.IsPassedOn,
        IsAliased = IsAliased || other.IsAliased,
        MayBorrow = MayBorrow || other.MayBorrow,
    };
}
