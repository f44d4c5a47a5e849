namespace AllocGen;

/// <summary>Whose code a stack frame is in.</summary>
internal enum CodeOrigin
{
    User,

    /// <summary>The runtime's, or a member that the generator wrote.</summary>
    AllocGen,

    /// <summary>.NET's or ASP.NET's.</summary>
    Framework,

    /// <summary>Code that resumes an async method or calls by reflection. What lies beyond it did not ask for the call.</summary>
    Dispatcher,
}
