// Written by `npm run generate` from the CDDL. Do not edit.

export type EmptyParams = { [key: string]: unknown };
export type JsInt = number;
export type JsUint = number;
export type EmptyResult = { [key: string]: unknown };
export type ErrorCode =
  | 'invalid argument'
  | 'invalid selector'
  | 'invalid session id'
  | 'invalid web extension'
  | 'move target out of bounds'
  | 'no such alert'
  | 'no such network collector'
  | 'no such element'
  | 'no such frame'
  | 'no such handle'
  | 'no such history entry'
  | 'no such intercept'
  | 'no such network data'
  | 'no such node'
  | 'no such request'
  | 'no such screencast'
  | 'no such script'
  | 'no such storage partition'
  | 'no such user context'
  | 'no such web extension'
  | 'session not created'
  | 'unable to capture screen'
  | 'unable to close browser'
  | 'unable to set cookie'
  | 'unable to set file input'
  | 'unavailable network data'
  | 'underspecified storage partition'
  | 'unknown command'
  | 'unknown error'
  | 'unsupported operation';

export namespace Session {
  export type CapabilitiesRequest = {
    alwaysMatch?: Session.CapabilityRequest;
    firstMatch?: Session.CapabilityRequest[];
  };
  export type CapabilityRequest = {
    acceptInsecureCerts?: boolean;
    browserName?: string;
    browserVersion?: string;
    platformName?: string;
    proxy?: Session.ProxyConfiguration;
    unhandledPromptBehavior?: Session.UserPromptHandler;
    [key: string]: unknown;
  };
  export type ProxyConfiguration =
    | { proxyType: 'autodetect'; [key: string]: unknown }
    | { proxyType: 'direct'; [key: string]: unknown }
    | {
        proxyType: 'manual';
        socksProxy: string;
        socksVersion: number;
        httpProxy?: string;
        sslProxy?: string;
        noProxy?: string[];
        [key: string]: unknown;
      }
    | {
        proxyType: 'manual';
        httpProxy?: string;
        sslProxy?: string;
        noProxy?: string[];
        [key: string]: unknown;
      }
    | { proxyType: 'pac'; proxyAutoconfigUrl: string; [key: string]: unknown }
    | { proxyType: 'system'; [key: string]: unknown };
  export type UserPromptHandler = {
    alert?: Session.UserPromptHandlerType;
    beforeUnload?: Session.UserPromptHandlerType;
    confirm?: Session.UserPromptHandlerType;
    default?: Session.UserPromptHandlerType;
    file?: Session.UserPromptHandlerType;
    prompt?: Session.UserPromptHandlerType;
  };
  export type UserPromptHandlerType = 'accept' | 'dismiss' | 'ignore';
  export type Subscription = string;
  export type SubscribeParameters = {
    events: string[];
    contexts?: BrowsingContext.BrowsingContext[];
    userContexts?: Browser.UserContext[];
  };
  export type UnsubscribeByIDRequest = { subscriptions: Session.Subscription[] };
  export type UnsubscribeByAttributesRequest = { events: string[] };
  export type NewParameters = { capabilities: Session.CapabilitiesRequest };
  export type UnsubscribeParameters = Session.UnsubscribeByIDRequest | Session.UnsubscribeByAttributesRequest;
  export type StatusResult = { ready: boolean; message: string };
  export type NewResult = {
    sessionId: string;
    capabilities: {
      acceptInsecureCerts: boolean;
      browserName: string;
      browserVersion: string;
      platformName: string;
      setWindowRect: boolean;
      userAgent: string;
      proxy?: Session.ProxyConfiguration;
      unhandledPromptBehavior?: Session.UserPromptHandler;
      webSocketUrl?: string;
      [key: string]: unknown;
    };
  };
  export type EndResult = EmptyResult;
  export type SubscribeResult = { subscription: Session.Subscription };
  export type UnsubscribeResult = EmptyResult;
}

export namespace Browser {
  export type ClientWindow = string;
  export type ClientWindowInfo = {
    active: boolean;
    clientWindow: Browser.ClientWindow;
    height: JsUint;
    state: 'fullscreen' | 'maximized' | 'minimized' | 'normal';
    width: JsUint;
    x: JsInt;
    y: JsInt;
  };
  export type UserContext = string;
  export type UserContextInfo = { userContext: Browser.UserContext };
  export type CreateUserContextParameters = {
    acceptInsecureCerts?: boolean;
    proxy?: Session.ProxyConfiguration;
    unhandledPromptBehavior?: Session.UserPromptHandler;
  };
  export type RemoveUserContextParameters = { userContext: Browser.UserContext };
  export type SetClientWindowStateParameters =
    | { clientWindow: Browser.ClientWindow; state: 'fullscreen' | 'maximized' | 'minimized' }
    | {
        clientWindow: Browser.ClientWindow;
        state: 'normal';
        width?: JsUint;
        height?: JsUint;
        x?: JsInt;
        y?: JsInt;
      };
  export type SetDownloadBehaviorParameters = {
    downloadBehavior: Browser.DownloadBehavior | null;
    userContexts?: Browser.UserContext[];
  };
  export type DownloadBehavior = { type: 'allowed'; destinationFolder: string } | { type: 'denied' };
  export type CloseResult = EmptyResult;
  export type CreateUserContextResult = Browser.UserContextInfo;
  export type GetClientWindowsResult = { clientWindows: Browser.ClientWindowInfo[] };
  export type GetUserContextsResult = { userContexts: Browser.UserContextInfo[] };
  export type RemoveUserContextResult = EmptyResult;
  export type SetClientWindowStateResult = Browser.ClientWindowInfo;
  export type SetDownloadBehaviorResult = EmptyResult;
}

export namespace BrowsingContext {
  export type BrowsingContext = string;
  export type Locator =
    | BrowsingContext.AccessibilityLocator
    | BrowsingContext.CssLocator
    | BrowsingContext.ContextLocator
    | BrowsingContext.InnerTextLocator
    | BrowsingContext.XPathLocator;
  export type AccessibilityLocator = { type: 'accessibility'; value: { name?: string; role?: string } };
  export type CssLocator = { type: 'css'; value: string };
  export type ContextLocator = { type: 'context'; value: { context: BrowsingContext.BrowsingContext } };
  export type InnerTextLocator = {
    type: 'innerText';
    value: string;
    ignoreCase?: boolean;
    matchType?: 'full' | 'partial';
    maxDepth?: JsUint;
  };
  export type XPathLocator = { type: 'xpath'; value: string };
  export type Navigation = string;
  export type Download = string;
  export type ReadinessState = 'none' | 'interactive' | 'complete';
  export type UserPromptType = 'alert' | 'beforeunload' | 'confirm' | 'prompt';
  export type ActivateParameters = { context: BrowsingContext.BrowsingContext };
  export type CaptureScreenshotParameters = {
    context: BrowsingContext.BrowsingContext;
    origin?: 'viewport' | 'document';
    format?: BrowsingContext.ImageFormat;
    clip?: BrowsingContext.ClipRectangle;
    imageSize?: BrowsingContext.ImageSize;
  };
  export type ImageFormat = { type: string; quality?: number };
  export type ClipRectangle = BrowsingContext.BoxClipRectangle | BrowsingContext.ElementClipRectangle;
  export type ElementClipRectangle = { type: 'element'; element: Script.SharedReference };
  export type BoxClipRectangle = { type: 'box'; x: number; y: number; width: number; height: number };
  export type CloseParameters = { context: BrowsingContext.BrowsingContext; promptUnload?: boolean };
  export type CreateType = 'tab' | 'window';
  export type CreateParameters = {
    type: BrowsingContext.CreateType;
    referenceContext?: BrowsingContext.BrowsingContext;
    background?: boolean;
    userContext?: Browser.UserContext;
  };
  export type GetTreeParameters = { maxDepth?: JsUint; root?: BrowsingContext.BrowsingContext };
  export type HandleUserPromptParameters = {
    context: BrowsingContext.BrowsingContext;
    accept?: boolean;
    userText?: string;
  };
  export type LocateNodesParameters = {
    context: BrowsingContext.BrowsingContext;
    locator: BrowsingContext.Locator;
    maxNodeCount?: number;
    serializationOptions?: Script.SerializationOptions;
    startNodes?: Script.SharedReference[];
  };
  export type NavigateParameters = {
    context: BrowsingContext.BrowsingContext;
    url: string;
    wait?: BrowsingContext.ReadinessState;
  };
  export type PrintParameters = {
    context: BrowsingContext.BrowsingContext;
    background?: boolean;
    margin?: BrowsingContext.PrintMarginParameters;
    orientation?: 'portrait' | 'landscape';
    page?: BrowsingContext.PrintPageParameters;
    pageRanges?: (JsUint | string)[];
    scale?: number;
    shrinkToFit?: boolean;
  };
  export type PrintMarginParameters = { bottom?: number; left?: number; right?: number; top?: number };
  export type PrintPageParameters = { height?: number; width?: number };
  export type ReloadParameters = {
    context: BrowsingContext.BrowsingContext;
    ignoreCache?: boolean;
    wait?: BrowsingContext.ReadinessState;
  };
  export type SetBypassCSPParameters = {
    bypass: true | null;
    contexts?: BrowsingContext.BrowsingContext[];
    userContexts?: Browser.UserContext[];
  };
  export type SetViewportParameters = {
    context?: BrowsingContext.BrowsingContext;
    viewport?: BrowsingContext.Viewport | null;
    devicePixelRatio?: number | null;
    userContexts?: Browser.UserContext[];
  };
  export type Viewport = { width: JsUint; height: JsUint };
  export type StartScreencastParameters = {
    context: BrowsingContext.BrowsingContext;
    destinationFolder?: string;
    mimeType?: string;
    video?: BrowsingContext.MediaTrackConstraints;
    audio?: boolean;
  };
  export type MediaTrackConstraints = { width?: JsUint; height?: JsUint; frameRate?: JsUint };
  export type Screencast = string;
  export type StopScreencastParameters = { screencast: BrowsingContext.Screencast };
  export type TraverseHistoryParameters = { context: BrowsingContext.BrowsingContext; delta: JsInt };
  export type InfoList = BrowsingContext.Info[];
  export type Info = {
    children: BrowsingContext.InfoList | null;
    clientWindow: Browser.ClientWindow;
    context: BrowsingContext.BrowsingContext;
    originalOpener: BrowsingContext.BrowsingContext | null;
    url: string;
    userContext: Browser.UserContext;
    parent?: BrowsingContext.BrowsingContext | null;
  };
  export type NavigationInfo = {
    context: BrowsingContext.BrowsingContext;
    navigation: BrowsingContext.Navigation | null;
    timestamp: JsUint;
    url: string;
    userContext?: Browser.UserContext;
  };
  export type ActivateResult = EmptyResult;
  export type CaptureScreenshotResult = { data: string };
  export type CloseResult = EmptyResult;
  export type CreateResult = { context: BrowsingContext.BrowsingContext; userContext?: Browser.UserContext };
  export type GetTreeResult = { contexts: BrowsingContext.InfoList };
  export type HandleUserPromptResult = EmptyResult;
  export type LocateNodesResult = { nodes: Script.NodeRemoteValue[] };
  export type NavigateResult = { navigation: BrowsingContext.Navigation | null; url: string };
  export type PrintResult = { data: string };
  export type ReloadResult = BrowsingContext.NavigateResult;
  export type SetBypassCSPResult = EmptyResult;
  export type SetViewportResult = EmptyResult;
  export type StartScreencastResult = { screencast: BrowsingContext.Screencast; path: string };
  export type StopScreencastResult = { path: string; error?: string };
  export type TraverseHistoryResult = EmptyResult;
  export type HistoryUpdatedParameters = {
    context: BrowsingContext.BrowsingContext;
    timestamp: JsUint;
    url: string;
    userContext?: Browser.UserContext;
  };
  export type DownloadWillBeginParams = {
    download: BrowsingContext.Download;
    suggestedFilename: string;
    context: BrowsingContext.BrowsingContext;
    navigation: BrowsingContext.Navigation | null;
    timestamp: JsUint;
    url: string;
    userContext?: Browser.UserContext;
  };
  export type DownloadEndParams =
    | {
        status: 'canceled';
        download: BrowsingContext.Download;
        context: BrowsingContext.BrowsingContext;
        navigation: BrowsingContext.Navigation | null;
        timestamp: JsUint;
        url: string;
        userContext?: Browser.UserContext;
      }
    | {
        status: 'complete';
        download: BrowsingContext.Download;
        filepath: string | null;
        context: BrowsingContext.BrowsingContext;
        navigation: BrowsingContext.Navigation | null;
        timestamp: JsUint;
        url: string;
        userContext?: Browser.UserContext;
      };
  export type UserPromptClosedParameters = {
    context: BrowsingContext.BrowsingContext;
    accepted: boolean;
    type: BrowsingContext.UserPromptType;
    userContext?: Browser.UserContext;
    userText?: string;
  };
  export type UserPromptOpenedParameters = {
    context: BrowsingContext.BrowsingContext;
    handler: Session.UserPromptHandlerType;
    message: string;
    type: BrowsingContext.UserPromptType;
    userContext?: Browser.UserContext;
    defaultValue?: string;
  };
  export type ImageSize = { maxWidth?: number; maxHeight?: number };
}

export namespace Emulation {
  export type SetForcedColorsModeThemeOverrideParameters = {
    theme: Emulation.ForcedColorsModeTheme | null;
    contexts?: BrowsingContext.BrowsingContext[];
    userContexts?: Browser.UserContext[];
  };
  export type ForcedColorsModeTheme = 'light' | 'dark';
  export type SetGeolocationOverrideParameters =
    | {
        coordinates: Emulation.GeolocationCoordinates | null;
        contexts?: BrowsingContext.BrowsingContext[];
        userContexts?: Browser.UserContext[];
      }
    | {
        error: Emulation.GeolocationPositionError;
        contexts?: BrowsingContext.BrowsingContext[];
        userContexts?: Browser.UserContext[];
      };
  export type GeolocationCoordinates = {
    latitude: number;
    longitude: number;
    accuracy?: number;
    altitude?: number | null;
    altitudeAccuracy?: number | null;
    heading?: number | null;
    speed?: number | null;
  };
  export type GeolocationPositionError = { type: 'positionUnavailable' };
  export type SetLocaleOverrideParameters = {
    locale: string | null;
    contexts?: BrowsingContext.BrowsingContext[];
    userContexts?: Browser.UserContext[];
  };
  export type SetMediaFeaturesOverrideParameters = {
    features: Emulation.MediaFeatures | null;
    contexts?: BrowsingContext.BrowsingContext[];
    userContexts?: Browser.UserContext[];
  };
  export type MediaFeatures = {
    'any-hover'?: 'none' | 'hover' | null;
    'any-pointer'?: 'none' | 'coarse' | 'fine' | null;
    color?: JsUint | null;
    'color-gamut'?: 'srgb' | 'p3' | 'rec2020' | null;
    'color-index'?: JsUint | null;
    'display-mode'?: 'fullscreen' | 'standalone' | 'minimal-ui' | 'browser' | 'picture-in-picture' | null;
    'dynamic-range'?: 'standard' | 'high' | null;
    'environment-blending'?: 'opaque' | 'additive' | 'subtractive' | null;
    'forced-colors'?: 'none' | 'active' | null;
    grid?: 0 | 1 | null;
    'horizontal-viewport-segments'?: JsUint | null;
    hover?: 'none' | 'hover' | null;
    'inverted-colors'?: 'none' | 'inverted' | null;
    monochrome?: JsUint | null;
    'nav-controls'?: 'none' | 'back' | null;
    'overflow-block'?: 'none' | 'scroll' | 'optional-paged' | 'paged' | null;
    'overflow-inline'?: 'none' | 'scroll' | null;
    pointer?: 'none' | 'coarse' | 'fine' | null;
    'prefers-color-scheme'?: 'light' | 'dark' | null;
    'prefers-contrast'?: 'no-preference' | 'more' | 'less' | 'custom' | null;
    'prefers-reduced-data'?: 'no-preference' | 'reduce' | null;
    'prefers-reduced-motion'?: 'no-preference' | 'reduce' | null;
    'prefers-reduced-transparency'?: 'no-preference' | 'reduce' | null;
    scan?: 'interlace' | 'progressive' | null;
    scripting?: 'none' | 'initial-only' | 'enabled' | null;
    update?: 'none' | 'slow' | 'fast' | null;
    'vertical-viewport-segments'?: JsUint | null;
    'video-color-gamut'?: 'srgb' | 'p3' | 'rec2020' | null;
    'video-dynamic-range'?: 'standard' | 'high' | null;
  };
  export type SetNetworkConditionsParameters = {
    networkConditions: Emulation.NetworkConditions | null;
    contexts?: BrowsingContext.BrowsingContext[];
    userContexts?: Browser.UserContext[];
  };
  export type NetworkConditions = Emulation.NetworkConditionsOffline;
  export type NetworkConditionsOffline = { type: 'offline' };
  export type ScreenArea = { width: JsUint; height: JsUint };
  export type SetScreenSettingsOverrideParameters = {
    screenArea: Emulation.ScreenArea | null;
    contexts?: BrowsingContext.BrowsingContext[];
    userContexts?: Browser.UserContext[];
  };
  export type ScreenOrientationNatural = 'portrait' | 'landscape';
  export type ScreenOrientationType =
    'portrait-primary' | 'portrait-secondary' | 'landscape-primary' | 'landscape-secondary';
  export type ScreenOrientation = {
    natural: Emulation.ScreenOrientationNatural;
    type: Emulation.ScreenOrientationType;
  };
  export type SetScreenOrientationOverrideParameters = {
    screenOrientation: Emulation.ScreenOrientation | null;
    contexts?: BrowsingContext.BrowsingContext[];
    userContexts?: Browser.UserContext[];
  };
  export type SetUserAgentOverrideParameters = {
    userAgent: string | null;
    contexts?: BrowsingContext.BrowsingContext[];
    userContexts?: Browser.UserContext[];
  };
  export type SetViewportMetaOverrideParameters = {
    viewportMeta: true | null;
    contexts?: BrowsingContext.BrowsingContext[];
    userContexts?: Browser.UserContext[];
  };
  export type SetScriptingEnabledParameters = {
    enabled: false | null;
    contexts?: BrowsingContext.BrowsingContext[];
    userContexts?: Browser.UserContext[];
  };
  export type SetScrollbarTypeOverrideParameters = {
    scrollbarType: 'classic' | 'overlay' | null;
    contexts?: BrowsingContext.BrowsingContext[];
    userContexts?: Browser.UserContext[];
  };
  export type SetTimezoneOverrideParameters = {
    timezone: string | null;
    contexts?: BrowsingContext.BrowsingContext[];
    userContexts?: Browser.UserContext[];
  };
  export type SetTouchOverrideParameters = {
    maxTouchPoints: number | null;
    contexts?: BrowsingContext.BrowsingContext[];
    userContexts?: Browser.UserContext[];
  };
  export type SetForcedColorsModeThemeOverrideResult = EmptyResult;
  export type SetGeolocationOverrideResult = EmptyResult;
  export type SetLocaleOverrideResult = EmptyResult;
  export type SetMediaFeaturesOverrideResult = EmptyResult;
  export type SetNetworkConditionsResult = EmptyResult;
  export type SetScreenSettingsOverrideResult = EmptyResult;
  export type SetScreenOrientationOverrideResult = EmptyResult;
  export type SetUserAgentOverrideResult = EmptyResult;
  export type SetViewportMetaOverrideResult = EmptyResult;
  export type SetScriptingEnabledResult = EmptyResult;
  export type SetScrollbarTypeOverrideResult = EmptyResult;
  export type SetTimezoneOverrideResult = EmptyResult;
  export type SetTouchOverrideResult = EmptyResult;
  export type TextLayoutMode = 'mobile';
  export type SetTextLayoutModeOverrideParameters = {
    textLayoutMode: Emulation.TextLayoutMode | null;
    contexts?: BrowsingContext.BrowsingContext[];
    userContexts?: Browser.UserContext[];
  };
  export type SetTextLayoutModeOverrideResult = EmptyResult;
}

export namespace Network {
  export type AuthCredentials = { type: 'password'; username: string; password: string };
  export type BytesValue = Network.StringValue | Network.Base64Value;
  export type StringValue = { type: 'string'; value: string };
  export type Base64Value = { type: 'base64'; value: string };
  export type Collector = string;
  export type CollectorType = 'blob';
  export type SameSite = 'strict' | 'lax' | 'none' | 'default';
  export type Cookie = {
    name: string;
    value: Network.BytesValue;
    domain: string;
    path: string;
    size: JsUint;
    httpOnly: boolean;
    secure: boolean;
    sameSite: Network.SameSite;
    expiry?: JsUint;
    [key: string]: unknown;
  };
  export type CookieHeader = { name: string; value: Network.BytesValue };
  export type DataType = 'request' | 'response';
  export type Header = { name: string; value: Network.BytesValue };
  export type Intercept = string;
  export type Request = string;
  export type SetCookieHeader = {
    name: string;
    value: Network.BytesValue;
    domain?: string;
    httpOnly?: boolean;
    expiry?: string;
    maxAge?: JsInt;
    path?: string;
    sameSite?: Network.SameSite;
    secure?: boolean;
  };
  export type UrlPattern = Network.UrlPatternPattern | Network.UrlPatternString;
  export type UrlPatternPattern = {
    type: 'pattern';
    protocol?: string;
    hostname?: string;
    port?: string;
    pathname?: string;
    search?: string;
  };
  export type UrlPatternString = { type: 'string'; pattern: string };
  export type AddDataCollectorParameters = {
    dataTypes: Network.DataType[];
    maxEncodedDataSize: JsUint;
    collectorType?: Network.CollectorType;
    contexts?: BrowsingContext.BrowsingContext[];
    userContexts?: Browser.UserContext[];
  };
  export type AddInterceptParameters = {
    phases: Network.InterceptPhase[];
    contexts?: BrowsingContext.BrowsingContext[];
    urlPatterns?: Network.UrlPattern[];
  };
  export type InterceptPhase = 'beforeRequestSent' | 'responseStarted' | 'authRequired';
  export type ContinueRequestParameters = {
    request: Network.Request;
    body?: Network.BytesValue;
    cookies?: Network.CookieHeader[];
    headers?: Network.Header[];
    method?: string;
    url?: string;
  };
  export type ContinueResponseParameters = {
    request: Network.Request;
    cookies?: Network.SetCookieHeader[];
    credentials?: Network.AuthCredentials;
    headers?: Network.Header[];
    reasonPhrase?: string;
    statusCode?: JsUint;
  };
  export type ContinueWithAuthParameters =
    | { request: Network.Request; action: 'provideCredentials'; credentials: Network.AuthCredentials }
    | { request: Network.Request; action: 'default' | 'cancel' };
  export type DisownDataParameters = {
    dataType: Network.DataType;
    collector: Network.Collector;
    request: Network.Request;
  };
  export type FailRequestParameters = { request: Network.Request };
  export type GetDataParameters = {
    dataType: Network.DataType;
    request: Network.Request;
    collector?: Network.Collector;
    disown?: boolean;
  };
  export type ProvideResponseParameters = {
    request: Network.Request;
    body?: Network.BytesValue;
    cookies?: Network.SetCookieHeader[];
    headers?: Network.Header[];
    reasonPhrase?: string;
    statusCode?: JsUint;
  };
  export type RemoveDataCollectorParameters = { collector: Network.Collector };
  export type RemoveInterceptParameters = { intercept: Network.Intercept };
  export type SetCacheBehaviorParameters = {
    cacheBehavior: 'default' | 'bypass';
    contexts?: BrowsingContext.BrowsingContext[];
  };
  export type SetExtraHeadersParameters = {
    headers: Network.Header[];
    contexts?: BrowsingContext.BrowsingContext[];
    userContexts?: Browser.UserContext[];
  };
  export type AuthChallenge = { scheme: string; realm: string };
  export type FetchTimingInfo = {
    timeOrigin: number;
    requestTime: number;
    redirectStart: number;
    redirectEnd: number;
    fetchStart: number;
    dnsStart: number;
    dnsEnd: number;
    connectStart: number;
    connectEnd: number;
    tlsStart: number;
    requestStart: number;
    responseStart: number;
    responseEnd: number;
  };
  export type Initiator = {
    columnNumber?: JsUint;
    lineNumber?: JsUint;
    request?: Network.Request;
    stackTrace?: Script.StackTrace;
    type?: 'parser' | 'script' | 'preflight' | 'other';
  };
  export type RequestData = {
    request: Network.Request;
    url: string;
    method: string;
    headers: Network.Header[];
    cookies: Network.Cookie[];
    headersSize: JsUint;
    bodySize: JsUint | null;
    destination: string;
    initiatorType: string | null;
    timings: Network.FetchTimingInfo;
  };
  export type ResponseContent = { size: JsUint };
  export type ResponseData = {
    url: string;
    protocol: string;
    status: JsUint;
    statusText: string;
    fromCache: boolean;
    headers: Network.Header[];
    mimeType: string;
    bytesReceived: JsUint;
    headersSize: JsUint | null;
    bodySize: JsUint | null;
    content: Network.ResponseContent;
    authChallenges?: Network.AuthChallenge[];
  };
  export type AddDataCollectorResult = { collector: Network.Collector };
  export type AddInterceptResult = { intercept: Network.Intercept };
  export type ContinueRequestResult = EmptyResult;
  export type ContinueResponseResult = EmptyResult;
  export type ContinueWithAuthResult = EmptyResult;
  export type DisownDataResult = EmptyResult;
  export type FailRequestResult = EmptyResult;
  export type GetDataResult = { bytes: Network.BytesValue };
  export type ProvideResponseResult = EmptyResult;
  export type RemoveDataCollectorResult = EmptyResult;
  export type RemoveInterceptResult = EmptyResult;
  export type SetCacheBehaviorResult = EmptyResult;
  export type SetExtraHeadersResult = EmptyResult;
  export type AuthRequiredParameters = {
    context: BrowsingContext.BrowsingContext | null;
    isBlocked: boolean;
    navigation: BrowsingContext.Navigation | null;
    redirectCount: JsUint;
    request: Network.RequestData;
    timestamp: JsUint;
    response: Network.ResponseData;
    userContext?: Browser.UserContext | null;
    intercepts?: Network.Intercept[];
  };
  export type BeforeRequestSentParameters = {
    context: BrowsingContext.BrowsingContext | null;
    isBlocked: boolean;
    navigation: BrowsingContext.Navigation | null;
    redirectCount: JsUint;
    request: Network.RequestData;
    timestamp: JsUint;
    userContext?: Browser.UserContext | null;
    intercepts?: Network.Intercept[];
    initiator?: Network.Initiator;
  };
  export type FetchErrorParameters = {
    context: BrowsingContext.BrowsingContext | null;
    isBlocked: boolean;
    navigation: BrowsingContext.Navigation | null;
    redirectCount: JsUint;
    request: Network.RequestData;
    timestamp: JsUint;
    errorText: string;
    userContext?: Browser.UserContext | null;
    intercepts?: Network.Intercept[];
  };
  export type ResponseCompletedParameters = {
    context: BrowsingContext.BrowsingContext | null;
    isBlocked: boolean;
    navigation: BrowsingContext.Navigation | null;
    redirectCount: JsUint;
    request: Network.RequestData;
    timestamp: JsUint;
    response: Network.ResponseData;
    userContext?: Browser.UserContext | null;
    intercepts?: Network.Intercept[];
  };
  export type ResponseStartedParameters = {
    context: BrowsingContext.BrowsingContext | null;
    isBlocked: boolean;
    navigation: BrowsingContext.Navigation | null;
    redirectCount: JsUint;
    request: Network.RequestData;
    timestamp: JsUint;
    response: Network.ResponseData;
    userContext?: Browser.UserContext | null;
    intercepts?: Network.Intercept[];
  };
}

export namespace Script {
  export type Channel = string;
  export type ChannelValue = { type: 'channel'; value: Script.ChannelProperties };
  export type ChannelProperties = {
    channel: Script.Channel;
    serializationOptions?: Script.SerializationOptions;
    ownership?: Script.ResultOwnership;
  };
  export type EvaluateResult = Script.EvaluateResultSuccess | Script.EvaluateResultException;
  export type EvaluateResultSuccess = { type: 'success'; result: Script.RemoteValue; realm: Script.Realm };
  export type EvaluateResultException = {
    type: 'exception';
    exceptionDetails: Script.ExceptionDetails;
    realm: Script.Realm;
  };
  export type ExceptionDetails = {
    columnNumber: JsUint;
    exception: Script.RemoteValue;
    lineNumber: JsUint;
    stackTrace: Script.StackTrace;
    text: string;
  };
  export type Handle = string;
  export type InternalId = string;
  export type LocalValue =
    | Script.RemoteReference
    | Script.PrimitiveProtocolValue
    | Script.ChannelValue
    | Script.ArrayLocalValue
    | { type: 'date'; value: string }
    | Script.MapLocalValue
    | Script.ObjectLocalValue
    | { type: 'regexp'; value: Script.RegExpValue }
    | Script.SetLocalValue;
  export type ListLocalValue = Script.LocalValue[];
  export type ArrayLocalValue = { type: 'array'; value: Script.ListLocalValue };
  export type MappingLocalValue = [Script.LocalValue | string, Script.LocalValue][];
  export type MapLocalValue = { type: 'map'; value: Script.MappingLocalValue };
  export type ObjectLocalValue = { type: 'object'; value: Script.MappingLocalValue };
  export type RegExpValue = { pattern: string; flags?: string };
  export type SetLocalValue = { type: 'set'; value: Script.ListLocalValue };
  export type PreloadScript = string;
  export type Realm = string;
  export type PrimitiveProtocolValue =
    | Script.UndefinedValue
    | Script.NullValue
    | Script.StringValue
    | Script.NumberValue
    | Script.BooleanValue
    | Script.BigIntValue;
  export type UndefinedValue = { type: 'undefined' };
  export type NullValue = { type: 'null' };
  export type StringValue = { type: 'string'; value: string };
  export type SpecialNumber = 'NaN' | '-0' | 'Infinity' | '-Infinity';
  export type NumberValue = { type: 'number'; value: number | Script.SpecialNumber };
  export type BooleanValue = { type: 'boolean'; value: boolean };
  export type BigIntValue = { type: 'bigint'; value: string };
  export type RealmType =
    | 'window'
    | 'dedicated-worker'
    | 'shared-worker'
    | 'service-worker'
    | 'worker'
    | 'paint-worklet'
    | 'audio-worklet'
    | 'worklet';
  export type RemoteReference = Script.SharedReference | Script.RemoteObjectReference;
  export type SharedReference = { sharedId: Script.SharedId; handle?: Script.Handle; [key: string]: unknown };
  export type RemoteObjectReference = {
    handle: Script.Handle;
    sharedId?: Script.SharedId;
    [key: string]: unknown;
  };
  export type RemoteValue =
    | Script.PrimitiveProtocolValue
    | Script.SymbolRemoteValue
    | Script.ArrayRemoteValue
    | Script.ObjectRemoteValue
    | Script.FunctionRemoteValue
    | Script.RegExpRemoteValue
    | Script.DateRemoteValue
    | Script.MapRemoteValue
    | Script.SetRemoteValue
    | Script.WeakMapRemoteValue
    | Script.WeakSetRemoteValue
    | Script.GeneratorRemoteValue
    | Script.ErrorRemoteValue
    | Script.ProxyRemoteValue
    | Script.PromiseRemoteValue
    | Script.TypedArrayRemoteValue
    | Script.ArrayBufferRemoteValue
    | Script.NodeListRemoteValue
    | Script.HTMLCollectionRemoteValue
    | Script.NodeRemoteValue
    | Script.WindowProxyRemoteValue;
  export type ListRemoteValue = Script.RemoteValue[];
  export type MappingRemoteValue = [Script.RemoteValue | string, Script.RemoteValue][];
  export type SymbolRemoteValue = { type: 'symbol'; handle?: Script.Handle; internalId?: Script.InternalId };
  export type ArrayRemoteValue = {
    type: 'array';
    handle?: Script.Handle;
    internalId?: Script.InternalId;
    value?: Script.ListRemoteValue;
  };
  export type ObjectRemoteValue = {
    type: 'object';
    handle?: Script.Handle;
    internalId?: Script.InternalId;
    value?: Script.MappingRemoteValue;
  };
  export type FunctionRemoteValue = {
    type: 'function';
    handle?: Script.Handle;
    internalId?: Script.InternalId;
  };
  export type RegExpRemoteValue = {
    type: 'regexp';
    value: Script.RegExpValue;
    handle?: Script.Handle;
    internalId?: Script.InternalId;
  };
  export type DateRemoteValue = {
    type: 'date';
    value: string;
    handle?: Script.Handle;
    internalId?: Script.InternalId;
  };
  export type MapRemoteValue = {
    type: 'map';
    handle?: Script.Handle;
    internalId?: Script.InternalId;
    value?: Script.MappingRemoteValue;
  };
  export type SetRemoteValue = {
    type: 'set';
    handle?: Script.Handle;
    internalId?: Script.InternalId;
    value?: Script.ListRemoteValue;
  };
  export type WeakMapRemoteValue = {
    type: 'weakmap';
    handle?: Script.Handle;
    internalId?: Script.InternalId;
  };
  export type WeakSetRemoteValue = {
    type: 'weakset';
    handle?: Script.Handle;
    internalId?: Script.InternalId;
  };
  export type GeneratorRemoteValue = {
    type: 'generator';
    handle?: Script.Handle;
    internalId?: Script.InternalId;
  };
  export type ErrorRemoteValue = { type: 'error'; handle?: Script.Handle; internalId?: Script.InternalId };
  export type ProxyRemoteValue = { type: 'proxy'; handle?: Script.Handle; internalId?: Script.InternalId };
  export type PromiseRemoteValue = {
    type: 'promise';
    handle?: Script.Handle;
    internalId?: Script.InternalId;
  };
  export type TypedArrayRemoteValue = {
    type: 'typedarray';
    handle?: Script.Handle;
    internalId?: Script.InternalId;
  };
  export type ArrayBufferRemoteValue = {
    type: 'arraybuffer';
    handle?: Script.Handle;
    internalId?: Script.InternalId;
  };
  export type NodeListRemoteValue = {
    type: 'nodelist';
    handle?: Script.Handle;
    internalId?: Script.InternalId;
    value?: Script.ListRemoteValue;
  };
  export type HTMLCollectionRemoteValue = {
    type: 'htmlcollection';
    handle?: Script.Handle;
    internalId?: Script.InternalId;
    value?: Script.ListRemoteValue;
  };
  export type NodeRemoteValue = {
    type: 'node';
    sharedId?: Script.SharedId;
    handle?: Script.Handle;
    internalId?: Script.InternalId;
    value?: Script.NodeProperties;
  };
  export type NodeProperties = {
    nodeType: JsUint;
    childNodeCount: JsUint;
    attributes?: { [key: string]: string };
    children?: Script.NodeRemoteValue[];
    localName?: string;
    mode?: 'open' | 'closed';
    namespaceURI?: string;
    nodeValue?: string;
    shadowRoot?: Script.NodeRemoteValue | null;
  };
  export type WindowProxyRemoteValue = {
    type: 'window';
    value: Script.WindowProxyProperties;
    handle?: Script.Handle;
    internalId?: Script.InternalId;
  };
  export type WindowProxyProperties = { context: BrowsingContext.BrowsingContext };
  export type ResultOwnership = 'root' | 'none';
  export type SerializationOptions = {
    maxDomDepth?: JsUint | null;
    maxObjectDepth?: JsUint | null;
    includeShadowTree?: 'none' | 'open' | 'all';
  };
  export type SharedId = string;
  export type StackFrame = { columnNumber: JsUint; functionName: string; lineNumber: JsUint; url: string };
  export type StackTrace = { callFrames: Script.StackFrame[] };
  export type RealmTarget = { realm: Script.Realm };
  export type ContextTarget = { context: BrowsingContext.BrowsingContext; sandbox?: string };
  export type Target = Script.ContextTarget | Script.RealmTarget;
  export type AddPreloadScriptParameters = {
    functionDeclaration: string;
    arguments?: Script.ChannelValue[];
    contexts?: BrowsingContext.BrowsingContext[];
    userContexts?: Browser.UserContext[];
    sandbox?: string;
  };
  export type DisownParameters = { handles: Script.Handle[]; target: Script.Target };
  export type CallFunctionParameters = {
    functionDeclaration: string;
    awaitPromise: boolean;
    target: Script.Target;
    arguments?: Script.LocalValue[];
    resultOwnership?: Script.ResultOwnership;
    serializationOptions?: Script.SerializationOptions;
    this?: Script.LocalValue;
    userActivation?: boolean;
  };
  export type EvaluateParameters = {
    expression: string;
    target: Script.Target;
    awaitPromise: boolean;
    resultOwnership?: Script.ResultOwnership;
    serializationOptions?: Script.SerializationOptions;
    userActivation?: boolean;
  };
  export type GetRealmsParameters = { context?: BrowsingContext.BrowsingContext; type?: Script.RealmType };
  export type RemovePreloadScriptParameters = { script: Script.PreloadScript };
  export type RealmInfo =
    | Script.WindowRealmInfo
    | Script.DedicatedWorkerRealmInfo
    | Script.SharedWorkerRealmInfo
    | Script.ServiceWorkerRealmInfo
    | Script.WorkerRealmInfo
    | Script.PaintWorkletRealmInfo
    | Script.AudioWorkletRealmInfo
    | Script.WorkletRealmInfo;
  export type WindowRealmInfo = {
    realm: Script.Realm;
    origin: string;
    type: 'window';
    context: BrowsingContext.BrowsingContext;
    userContext?: Browser.UserContext;
    sandbox?: string;
  };
  export type DedicatedWorkerRealmInfo = {
    realm: Script.Realm;
    origin: string;
    type: 'dedicated-worker';
    owners: [Script.Realm];
  };
  export type SharedWorkerRealmInfo = { realm: Script.Realm; origin: string; type: 'shared-worker' };
  export type ServiceWorkerRealmInfo = { realm: Script.Realm; origin: string; type: 'service-worker' };
  export type WorkerRealmInfo = { realm: Script.Realm; origin: string; type: 'worker' };
  export type PaintWorkletRealmInfo = { realm: Script.Realm; origin: string; type: 'paint-worklet' };
  export type AudioWorkletRealmInfo = { realm: Script.Realm; origin: string; type: 'audio-worklet' };
  export type WorkletRealmInfo = { realm: Script.Realm; origin: string; type: 'worklet' };
  export type Source = {
    realm: Script.Realm;
    context?: BrowsingContext.BrowsingContext;
    userContext?: Browser.UserContext;
  };
  export type AddPreloadScriptResult = { script: Script.PreloadScript };
  export type DisownResult = EmptyResult;
  export type CallFunctionResult = Script.EvaluateResult;
  export type GetRealmsResult = { realms: Script.RealmInfo[] };
  export type RemovePreloadScriptResult = EmptyResult;
  export type MessageParameters = {
    channel: Script.Channel;
    data: Script.RemoteValue;
    source: Script.Source;
  };
  export type RealmDestroyedParameters = { realm: Script.Realm };
}

export namespace Storage {
  export type PartitionKey = { userContext?: string; sourceOrigin?: string; [key: string]: unknown };
  export type CookieFilter = {
    name?: string;
    value?: Network.BytesValue;
    domain?: string;
    path?: string;
    size?: JsUint;
    httpOnly?: boolean;
    secure?: boolean;
    sameSite?: Network.SameSite;
    expiry?: JsUint;
    [key: string]: unknown;
  };
  export type BrowsingContextPartitionDescriptor = {
    type: 'context';
    context: BrowsingContext.BrowsingContext;
  };
  export type StorageKeyPartitionDescriptor = {
    type: 'storageKey';
    userContext?: string;
    sourceOrigin?: string;
    [key: string]: unknown;
  };
  export type PartitionDescriptor =
    Storage.BrowsingContextPartitionDescriptor | Storage.StorageKeyPartitionDescriptor;
  export type GetCookiesParameters = {
    filter?: Storage.CookieFilter;
    partition?: Storage.PartitionDescriptor;
  };
  export type PartialCookie = {
    name: string;
    value: Network.BytesValue;
    domain: string;
    path?: string;
    httpOnly?: boolean;
    secure?: boolean;
    sameSite?: Network.SameSite;
    expiry?: JsUint;
    [key: string]: unknown;
  };
  export type SetCookieParameters = {
    cookie: Storage.PartialCookie;
    partition?: Storage.PartitionDescriptor;
  };
  export type DeleteCookiesParameters = {
    filter?: Storage.CookieFilter;
    partition?: Storage.PartitionDescriptor;
  };
  export type GetCookiesResult = { cookies: Network.Cookie[]; partitionKey: Storage.PartitionKey };
  export type SetCookieResult = { partitionKey: Storage.PartitionKey };
  export type DeleteCookiesResult = { partitionKey: Storage.PartitionKey };
}

export namespace Input {
  export type ElementOrigin = { type: 'element'; element: Script.SharedReference };
  export type PerformActionsParameters = {
    context: BrowsingContext.BrowsingContext;
    actions: Input.SourceActions[];
  };
  export type SourceActions =
    Input.NoneSourceActions | Input.KeySourceActions | Input.PointerSourceActions | Input.WheelSourceActions;
  export type NoneSourceActions = { type: 'none'; id: string; actions: Input.NoneSourceAction[] };
  export type NoneSourceAction = Input.PauseAction;
  export type KeySourceActions = { type: 'key'; id: string; actions: Input.KeySourceAction[] };
  export type KeySourceAction = Input.PauseAction | Input.KeyDownAction | Input.KeyUpAction;
  export type PointerSourceActions = {
    type: 'pointer';
    id: string;
    actions: Input.PointerSourceAction[];
    parameters?: Input.PointerParameters;
  };
  export type PointerType = 'mouse' | 'pen' | 'touch';
  export type PointerParameters = { pointerType?: Input.PointerType };
  export type PointerSourceAction =
    Input.PauseAction | Input.PointerDownAction | Input.PointerUpAction | Input.PointerMoveAction;
  export type WheelSourceActions = { type: 'wheel'; id: string; actions: Input.WheelSourceAction[] };
  export type WheelSourceAction = Input.PauseAction | Input.WheelScrollAction;
  export type PauseAction = { type: 'pause'; duration?: JsUint };
  export type KeyDownAction = { type: 'keyDown'; value: string };
  export type KeyUpAction = { type: 'keyUp'; value: string };
  export type PointerUpAction = { type: 'pointerUp'; button: JsUint };
  export type PointerDownAction = {
    type: 'pointerDown';
    button: JsUint;
    width?: JsUint;
    height?: JsUint;
    pressure?: number;
    tangentialPressure?: number;
    twist?: number;
    altitudeAngle?: number;
    azimuthAngle?: number;
  };
  export type PointerMoveAction = {
    type: 'pointerMove';
    x: number;
    y: number;
    duration?: JsUint;
    origin?: Input.Origin;
    width?: JsUint;
    height?: JsUint;
    pressure?: number;
    tangentialPressure?: number;
    twist?: number;
    altitudeAngle?: number;
    azimuthAngle?: number;
  };
  export type WheelScrollAction = {
    type: 'scroll';
    x: JsInt;
    y: JsInt;
    deltaX: JsInt;
    deltaY: JsInt;
    duration?: JsUint;
    origin?: Input.Origin;
  };
  export type Origin = 'viewport' | 'pointer' | Input.ElementOrigin;
  export type ReleaseActionsParameters = { context: BrowsingContext.BrowsingContext };
  export type SetFilesParameters = {
    context: BrowsingContext.BrowsingContext;
    element: Script.SharedReference;
    files: string[];
  };
  export type PerformActionsResult = EmptyResult;
  export type ReleaseActionsResult = EmptyResult;
  export type SetFilesResult = EmptyResult;
  export type FileDialogInfo = {
    context: BrowsingContext.BrowsingContext;
    multiple: boolean;
    userContext?: Browser.UserContext;
    element?: Script.SharedReference;
  };
}

export namespace WebExtension {
  export type Extension = string;
  export type InstallParameters = { extensionData: WebExtension.ExtensionData };
  export type ExtensionData =
    WebExtension.ExtensionArchivePath | WebExtension.ExtensionBase64Encoded | WebExtension.ExtensionPath;
  export type ExtensionPath = { type: 'path'; path: string };
  export type ExtensionArchivePath = { type: 'archivePath'; path: string };
  export type ExtensionBase64Encoded = { type: 'base64'; value: string };
  export type UninstallParameters = { extension: WebExtension.Extension };
  export type InstallResult = { extension: WebExtension.Extension };
  export type UninstallResult = EmptyResult;
}

export namespace Log {
  export type Level = 'debug' | 'info' | 'warn' | 'error';
  export type Entry = Log.JavascriptLogEntry | Log.ConsoleLogEntry | Log.GenericLogEntry;
  export type GenericLogEntry = {
    level: Log.Level;
    source: Script.Source;
    text: string | null;
    timestamp: JsUint;
    type: string;
    stackTrace?: Script.StackTrace;
  };
  export type ConsoleLogEntry = {
    level: Log.Level;
    source: Script.Source;
    text: string | null;
    timestamp: JsUint;
    type: 'console';
    method: string;
    args: Script.RemoteValue[];
    stackTrace?: Script.StackTrace;
  };
  export type JavascriptLogEntry = {
    level: Log.Level;
    source: Script.Source;
    text: string | null;
    timestamp: JsUint;
    type: 'javascript';
    stackTrace?: Script.StackTrace;
  };
}

export namespace Permissions {
  export type PermissionState = 'granted' | 'denied' | 'prompt';
  export type SetPermissionParameters = {
    descriptor: { name: string; [key: string]: unknown };
    state: Permissions.PermissionState;
    origin: string;
    embeddedOrigin?: string;
    userContext?: Browser.UserContext;
  };
  export type SetPermissionResult = EmptyResult;
}

export namespace UserAgentClientHints {
  export type BrandVersion = { brand: string; version: string };
  export type ClientHintsMetadata = {
    brands?: UserAgentClientHints.BrandVersion[];
    fullVersionList?: UserAgentClientHints.BrandVersion[];
    platform?: string;
    platformVersion?: string;
    architecture?: string;
    model?: string;
    mobile?: boolean;
    bitness?: string;
    wow64?: boolean;
    formFactors?: string[];
  };
  export type SetClientHintsOverrideParameters = {
    clientHints: UserAgentClientHints.ClientHintsMetadata | null;
    contexts?: BrowsingContext.BrowsingContext[];
    userContexts?: Browser.UserContext[];
  };
  export type SetClientHintsOverrideResult = EmptyResult;
}

export namespace Bluetooth {
  export type Byte = number;
  export type Change = 'add' | 'remove';
  export type ManufacturerData = { key: number; data: string };
  export type CharacteristicProperties = {
    broadcast?: boolean;
    read?: boolean;
    writeWithoutResponse?: boolean;
    write?: boolean;
    notify?: boolean;
    indicate?: boolean;
    authenticatedSignedWrites?: boolean;
    extendedProperties?: boolean;
  };
  export type ScanRecord = {
    name?: string;
    uuids?: string[];
    appearance?: number;
    manufacturerData?: Bluetooth.ManufacturerData[];
  };
  export type HandleRequestDevicePromptParameters =
    | { context: BrowsingContext.BrowsingContext; prompt: string; accept: true; device: string }
    | { context: BrowsingContext.BrowsingContext; prompt: string; accept: false };
  export type HandleRequestDevicePromptResult = EmptyResult;
  export type SimulateAdapterParameters = {
    context: BrowsingContext.BrowsingContext;
    state: 'absent' | 'powered-off' | 'powered-on';
    leSupported?: boolean;
  };
  export type SimulateAdapterResult = EmptyResult;
  export type DisableSimulationParameters = { context: BrowsingContext.BrowsingContext };
  export type DisableSimulationResult = EmptyResult;
  export type SimulatePreconnectedPeripheralParameters = {
    context: BrowsingContext.BrowsingContext;
    address: string;
    name: string;
    manufacturerData: Bluetooth.ManufacturerData[];
    knownServiceUuids: string[];
  };
  export type SimulatePreconnectedPeripheralResult = EmptyResult;
  export type SimulateAdvertisementParameters = {
    context: BrowsingContext.BrowsingContext;
    scanEntry: { deviceAddress: string; rssi: number; scanRecord: Bluetooth.ScanRecord };
  };
  export type SimulateAdvertisementResult = EmptyResult;
  export type SimulateGattConnectionResponseParameters = {
    context: BrowsingContext.BrowsingContext;
    address: string;
    code: Bluetooth.Byte;
  };
  export type SimulateGattConnectionResponseResult = EmptyResult;
  export type SimulateGattDisconnectionParameters = {
    context: BrowsingContext.BrowsingContext;
    address: string;
  };
  export type SimulateGattDisconnectionResult = EmptyResult;
  export type SimulateServiceParameters = {
    context: BrowsingContext.BrowsingContext;
    address: string;
    uuid: string;
    type: Bluetooth.Change;
  };
  export type SimulateServiceResult = EmptyResult;
  export type SimulateCharacteristicParameters = {
    context: BrowsingContext.BrowsingContext;
    address: string;
    serviceUuid: string;
    characteristicUuid: string;
    type: Bluetooth.Change;
    characteristicProperties?: Bluetooth.CharacteristicProperties;
  };
  export type SimulateCharacteristicResult = EmptyResult;
  export type SimulateCharacteristicResponseParameters = {
    context: BrowsingContext.BrowsingContext;
    address: string;
    serviceUuid: string;
    characteristicUuid: string;
    type: 'read' | 'write' | 'subscribe-to-notifications' | 'unsubscribe-from-notifications';
    code: Bluetooth.Byte;
    data?: Bluetooth.Byte[];
  };
  export type SimulateCharacteristicResponseResult = EmptyResult;
  export type SimulateDescriptorParameters = {
    context: BrowsingContext.BrowsingContext;
    address: string;
    serviceUuid: string;
    characteristicUuid: string;
    descriptorUuid: string;
    type: Bluetooth.Change;
  };
  export type SimulateDescriptorResult = EmptyResult;
  export type SimulateDescriptorResponseParameters = {
    context: BrowsingContext.BrowsingContext;
    address: string;
    serviceUuid: string;
    characteristicUuid: string;
    descriptorUuid: string;
    type: 'read' | 'write';
    code: Bluetooth.Byte;
    data?: Bluetooth.Byte[];
  };
  export type SimulateDescriptorResponseResult = EmptyResult;
  export type RequestDevicePromptUpdatedParameters = {
    context: BrowsingContext.BrowsingContext;
    prompt: string;
    devices: { id: string; name: string | null }[];
  };
  export type GattConnectionAttemptedParameters = {
    context: BrowsingContext.BrowsingContext;
    address: string;
  };
  export type CharacteristicEventGeneratedParameters = {
    context: BrowsingContext.BrowsingContext;
    address: string;
    serviceUuid: string;
    characteristicUuid: string;
    type:
      | 'read'
      | 'write-with-response'
      | 'write-without-response'
      | 'subscribe-to-notifications'
      | 'unsubscribe-from-notifications';
    data?: Bluetooth.Byte[];
  };
  export type DescriptorEventGeneratedParameters = {
    context: BrowsingContext.BrowsingContext;
    address: string;
    serviceUuid: string;
    characteristicUuid: string;
    descriptorUuid: string;
    type: 'read' | 'write';
    data?: Bluetooth.Byte[];
  };
}

export namespace Speculation {
  export type PreloadingStatus = 'pending' | 'ready' | 'success' | 'failure';
}

export namespace DigitalCredentials {
  export type Protocol =
    | 'openid4vp-v1-unsigned'
    | 'openid4vp-v1-signed'
    | 'openid4vp-v1-multisigned'
    | 'org-iso-mdoc'
    | 'openid4vci-v1';
  export type SetVirtualWalletBehaviorParameters = {
    action: 'decline' | 'respond' | 'wait' | 'clear';
    context?: BrowsingContext.BrowsingContext;
    protocol?: DigitalCredentials.Protocol;
    response?: { [key: string]: unknown };
  };
  export type SetVirtualWalletBehaviorResult = EmptyResult;
}

export namespace Extensions {
  export type InstallParameters = {
    extension: {
      installPath:
        | { type: 'path'; path: string }
        | { type: 'archive-path'; path: string }
        | { type: 'base64'; value: string };
      allowPrivateBrowsing?: boolean;
    };
  };
  export type InstallResult = { extensionId: string };
}

export namespace Cdp {
  export type SendCommandParameters = {
    method: string;
    params?: { [key: string]: unknown } | null;
    session?: string | null;
  };
  export type SendCommandResult = { result: { [key: string]: unknown }; session?: string };
  export type GetSessionResult = { session: string };
  export type ResolveRealmResult = { executionContextId: JsInt };
  export type EventParameters = { event: string; params: { [key: string]: unknown }; session?: string };
}

export namespace Batch {
  export type RunParameters = { steps: Batch.Step[]; return?: string[] };
  export type Step =
    | { method: string; params?: { [key: string]: unknown }; as?: string; until?: Batch.Until }
    | { all: Batch.Step[]; as?: string; until?: Batch.Until }
    | { chain: Batch.Step[]; as?: string; until?: Batch.Until };
  export type Until =
    | { pointer: string; is: 'truthy' | 'nonEmpty'; timeout?: JsUint; interval?: JsUint }
    | { pointer: string; equals: unknown; timeout?: JsUint; interval?: JsUint }
    | { pointer: string; timeout?: JsUint; interval?: JsUint };
  export type RunResult = { results: unknown[] };
}

export namespace Page {
  export type GetMarkdownParameters = {
    context: BrowsingContext.BrowsingContext;
    node?: Script.SharedReference;
  };
  export type GetMarkdownResult = { markdown: string };
  export type WaitForNetworkIdleParameters = {
    context: BrowsingContext.BrowsingContext;
    idleTime?: JsUint;
    maxInflight?: JsUint;
    timeout?: JsUint;
  };
  export type WaitForNetworkIdleResult = EmptyResult;
  export type GetRoleAndNameParameters = {
    context: BrowsingContext.BrowsingContext;
    node: Script.SharedReference;
  };
  export type GetRoleAndNameResult = { role: string; name: string };
}

export interface Commands {
  'session.status': { params: EmptyParams; result: Session.StatusResult };
  'session.new': { params: Session.NewParameters; result: Session.NewResult };
  'session.end': { params: EmptyParams; result: Session.EndResult };
  'session.subscribe': { params: Session.SubscribeParameters; result: Session.SubscribeResult };
  'session.unsubscribe': { params: Session.UnsubscribeParameters; result: Session.UnsubscribeResult };
  'browser.close': { params: EmptyParams; result: Browser.CloseResult };
  'browser.createUserContext': {
    params: Browser.CreateUserContextParameters;
    result: Browser.CreateUserContextResult;
  };
  'browser.getClientWindows': { params: EmptyParams; result: Browser.GetClientWindowsResult };
  'browser.getUserContexts': { params: EmptyParams; result: Browser.GetUserContextsResult };
  'browser.removeUserContext': {
    params: Browser.RemoveUserContextParameters;
    result: Browser.RemoveUserContextResult;
  };
  'browser.setClientWindowState': {
    params: Browser.SetClientWindowStateParameters;
    result: Browser.SetClientWindowStateResult;
  };
  'browser.setDownloadBehavior': {
    params: Browser.SetDownloadBehaviorParameters;
    result: Browser.SetDownloadBehaviorResult;
  };
  'browsingContext.activate': {
    params: BrowsingContext.ActivateParameters;
    result: BrowsingContext.ActivateResult;
  };
  'browsingContext.captureScreenshot': {
    params: BrowsingContext.CaptureScreenshotParameters;
    result: BrowsingContext.CaptureScreenshotResult;
  };
  'browsingContext.close': { params: BrowsingContext.CloseParameters; result: BrowsingContext.CloseResult };
  'browsingContext.create': {
    params: BrowsingContext.CreateParameters;
    result: BrowsingContext.CreateResult;
  };
  'browsingContext.getTree': {
    params: BrowsingContext.GetTreeParameters;
    result: BrowsingContext.GetTreeResult;
  };
  'browsingContext.handleUserPrompt': {
    params: BrowsingContext.HandleUserPromptParameters;
    result: BrowsingContext.HandleUserPromptResult;
  };
  'browsingContext.locateNodes': {
    params: BrowsingContext.LocateNodesParameters;
    result: BrowsingContext.LocateNodesResult;
  };
  'browsingContext.navigate': {
    params: BrowsingContext.NavigateParameters;
    result: BrowsingContext.NavigateResult;
  };
  'browsingContext.print': { params: BrowsingContext.PrintParameters; result: BrowsingContext.PrintResult };
  'browsingContext.reload': {
    params: BrowsingContext.ReloadParameters;
    result: BrowsingContext.ReloadResult;
  };
  'browsingContext.setBypassCSP': {
    params: BrowsingContext.SetBypassCSPParameters;
    result: BrowsingContext.SetBypassCSPResult;
  };
  'browsingContext.setViewport': {
    params: BrowsingContext.SetViewportParameters;
    result: BrowsingContext.SetViewportResult;
  };
  'browsingContext.startScreencast': {
    params: BrowsingContext.StartScreencastParameters;
    result: BrowsingContext.StartScreencastResult;
  };
  'browsingContext.stopScreencast': {
    params: BrowsingContext.StopScreencastParameters;
    result: BrowsingContext.StopScreencastResult;
  };
  'browsingContext.traverseHistory': {
    params: BrowsingContext.TraverseHistoryParameters;
    result: BrowsingContext.TraverseHistoryResult;
  };
  'emulation.setForcedColorsModeThemeOverride': {
    params: Emulation.SetForcedColorsModeThemeOverrideParameters;
    result: Emulation.SetForcedColorsModeThemeOverrideResult;
  };
  'emulation.setGeolocationOverride': {
    params: Emulation.SetGeolocationOverrideParameters;
    result: Emulation.SetGeolocationOverrideResult;
  };
  'emulation.setLocaleOverride': {
    params: Emulation.SetLocaleOverrideParameters;
    result: Emulation.SetLocaleOverrideResult;
  };
  'emulation.setMediaFeaturesOverride': {
    params: Emulation.SetMediaFeaturesOverrideParameters;
    result: Emulation.SetMediaFeaturesOverrideResult;
  };
  'emulation.setNetworkConditions': {
    params: Emulation.SetNetworkConditionsParameters;
    result: Emulation.SetNetworkConditionsResult;
  };
  'emulation.setScreenSettingsOverride': {
    params: Emulation.SetScreenSettingsOverrideParameters;
    result: Emulation.SetScreenSettingsOverrideResult;
  };
  'emulation.setScreenOrientationOverride': {
    params: Emulation.SetScreenOrientationOverrideParameters;
    result: Emulation.SetScreenOrientationOverrideResult;
  };
  'emulation.setUserAgentOverride': {
    params: Emulation.SetUserAgentOverrideParameters;
    result: Emulation.SetUserAgentOverrideResult;
  };
  'emulation.setViewportMetaOverride': {
    params: Emulation.SetViewportMetaOverrideParameters;
    result: Emulation.SetViewportMetaOverrideResult;
  };
  'emulation.setScriptingEnabled': {
    params: Emulation.SetScriptingEnabledParameters;
    result: Emulation.SetScriptingEnabledResult;
  };
  'emulation.setScrollbarTypeOverride': {
    params: Emulation.SetScrollbarTypeOverrideParameters;
    result: Emulation.SetScrollbarTypeOverrideResult;
  };
  'emulation.setTimezoneOverride': {
    params: Emulation.SetTimezoneOverrideParameters;
    result: Emulation.SetTimezoneOverrideResult;
  };
  'emulation.setTouchOverride': {
    params: Emulation.SetTouchOverrideParameters;
    result: Emulation.SetTouchOverrideResult;
  };
  'network.addDataCollector': {
    params: Network.AddDataCollectorParameters;
    result: Network.AddDataCollectorResult;
  };
  'network.addIntercept': { params: Network.AddInterceptParameters; result: Network.AddInterceptResult };
  'network.continueRequest': {
    params: Network.ContinueRequestParameters;
    result: Network.ContinueRequestResult;
  };
  'network.continueResponse': {
    params: Network.ContinueResponseParameters;
    result: Network.ContinueResponseResult;
  };
  'network.continueWithAuth': {
    params: Network.ContinueWithAuthParameters;
    result: Network.ContinueWithAuthResult;
  };
  'network.disownData': { params: Network.DisownDataParameters; result: Network.DisownDataResult };
  'network.failRequest': { params: Network.FailRequestParameters; result: Network.FailRequestResult };
  'network.getData': { params: Network.GetDataParameters; result: Network.GetDataResult };
  'network.provideResponse': {
    params: Network.ProvideResponseParameters;
    result: Network.ProvideResponseResult;
  };
  'network.removeDataCollector': {
    params: Network.RemoveDataCollectorParameters;
    result: Network.RemoveDataCollectorResult;
  };
  'network.removeIntercept': {
    params: Network.RemoveInterceptParameters;
    result: Network.RemoveInterceptResult;
  };
  'network.setCacheBehavior': {
    params: Network.SetCacheBehaviorParameters;
    result: Network.SetCacheBehaviorResult;
  };
  'network.setExtraHeaders': {
    params: Network.SetExtraHeadersParameters;
    result: Network.SetExtraHeadersResult;
  };
  'script.addPreloadScript': {
    params: Script.AddPreloadScriptParameters;
    result: Script.AddPreloadScriptResult;
  };
  'script.disown': { params: Script.DisownParameters; result: Script.DisownResult };
  'script.callFunction': { params: Script.CallFunctionParameters; result: Script.CallFunctionResult };
  'script.evaluate': { params: Script.EvaluateParameters; result: Script.EvaluateResult };
  'script.getRealms': { params: Script.GetRealmsParameters; result: Script.GetRealmsResult };
  'script.removePreloadScript': {
    params: Script.RemovePreloadScriptParameters;
    result: Script.RemovePreloadScriptResult;
  };
  'storage.getCookies': { params: Storage.GetCookiesParameters; result: Storage.GetCookiesResult };
  'storage.setCookie': { params: Storage.SetCookieParameters; result: Storage.SetCookieResult };
  'storage.deleteCookies': { params: Storage.DeleteCookiesParameters; result: Storage.DeleteCookiesResult };
  'input.performActions': { params: Input.PerformActionsParameters; result: Input.PerformActionsResult };
  'input.releaseActions': { params: Input.ReleaseActionsParameters; result: Input.ReleaseActionsResult };
  'input.setFiles': { params: Input.SetFilesParameters; result: Input.SetFilesResult };
  'webExtension.install': { params: WebExtension.InstallParameters; result: WebExtension.InstallResult };
  'webExtension.uninstall': {
    params: WebExtension.UninstallParameters;
    result: WebExtension.UninstallResult;
  };
  'emulation.setTextLayoutModeOverride': {
    params: Emulation.SetTextLayoutModeOverrideParameters;
    result: Emulation.SetTextLayoutModeOverrideResult;
  };
  'permissions.setPermission': {
    params: Permissions.SetPermissionParameters;
    result: Permissions.SetPermissionResult;
  };
  'userAgentClientHints.setClientHintsOverride': {
    params: UserAgentClientHints.SetClientHintsOverrideParameters;
    result: UserAgentClientHints.SetClientHintsOverrideResult;
  };
  'bluetooth.handleRequestDevicePrompt': {
    params: Bluetooth.HandleRequestDevicePromptParameters;
    result: Bluetooth.HandleRequestDevicePromptResult;
  };
  'bluetooth.simulateAdapter': {
    params: Bluetooth.SimulateAdapterParameters;
    result: Bluetooth.SimulateAdapterResult;
  };
  'bluetooth.disableSimulation': {
    params: Bluetooth.DisableSimulationParameters;
    result: Bluetooth.DisableSimulationResult;
  };
  'bluetooth.simulatePreconnectedPeripheral': {
    params: Bluetooth.SimulatePreconnectedPeripheralParameters;
    result: Bluetooth.SimulatePreconnectedPeripheralResult;
  };
  'bluetooth.simulateAdvertisement': {
    params: Bluetooth.SimulateAdvertisementParameters;
    result: Bluetooth.SimulateAdvertisementResult;
  };
  'bluetooth.simulateGattConnectionResponse': {
    params: Bluetooth.SimulateGattConnectionResponseParameters;
    result: Bluetooth.SimulateGattConnectionResponseResult;
  };
  'bluetooth.simulateGattDisconnection': {
    params: Bluetooth.SimulateGattDisconnectionParameters;
    result: Bluetooth.SimulateGattDisconnectionResult;
  };
  'bluetooth.simulateService': {
    params: Bluetooth.SimulateServiceParameters;
    result: Bluetooth.SimulateServiceResult;
  };
  'bluetooth.simulateCharacteristic': {
    params: Bluetooth.SimulateCharacteristicParameters;
    result: Bluetooth.SimulateCharacteristicResult;
  };
  'bluetooth.simulateCharacteristicResponse': {
    params: Bluetooth.SimulateCharacteristicResponseParameters;
    result: Bluetooth.SimulateCharacteristicResponseResult;
  };
  'bluetooth.simulateDescriptor': {
    params: Bluetooth.SimulateDescriptorParameters;
    result: Bluetooth.SimulateDescriptorResult;
  };
  'bluetooth.simulateDescriptorResponse': {
    params: Bluetooth.SimulateDescriptorResponseParameters;
    result: Bluetooth.SimulateDescriptorResponseResult;
  };
  'digitalCredentials.setVirtualWalletBehavior': {
    params: DigitalCredentials.SetVirtualWalletBehaviorParameters;
    result: DigitalCredentials.SetVirtualWalletBehaviorResult;
  };
  'extensions.install': { params: Extensions.InstallParameters; result: Extensions.InstallResult };
  'goog:cdp.sendCommand': { params: Cdp.SendCommandParameters; result: Cdp.SendCommandResult };
  'goog:cdp.getSession': {
    params: { context: BrowsingContext.BrowsingContext };
    result: Cdp.GetSessionResult;
  };
  'goog:cdp.resolveRealm': { params: { realm: Script.Realm }; result: Cdp.ResolveRealmResult };
  'tabwire:batch.run': { params: Batch.RunParameters; result: Batch.RunResult };
  'tabwire:page.getMarkdown': { params: Page.GetMarkdownParameters; result: Page.GetMarkdownResult };
  'tabwire:page.waitForNetworkIdle': {
    params: Page.WaitForNetworkIdleParameters;
    result: Page.WaitForNetworkIdleResult;
  };
  'tabwire:page.getRoleAndName': { params: Page.GetRoleAndNameParameters; result: Page.GetRoleAndNameResult };
}

export interface Events {
  'browsingContext.contextCreated': BrowsingContext.Info;
  'browsingContext.contextDestroyed': BrowsingContext.Info;
  'browsingContext.navigationStarted': BrowsingContext.NavigationInfo;
  'browsingContext.fragmentNavigated': BrowsingContext.NavigationInfo;
  'browsingContext.historyUpdated': BrowsingContext.HistoryUpdatedParameters;
  'browsingContext.domContentLoaded': BrowsingContext.NavigationInfo;
  'browsingContext.load': BrowsingContext.NavigationInfo;
  'browsingContext.downloadWillBegin': BrowsingContext.DownloadWillBeginParams;
  'browsingContext.downloadEnd': BrowsingContext.DownloadEndParams;
  'browsingContext.navigationAborted': BrowsingContext.NavigationInfo;
  'browsingContext.navigationCommitted': BrowsingContext.NavigationInfo;
  'browsingContext.navigationFailed': BrowsingContext.NavigationInfo;
  'browsingContext.userPromptClosed': BrowsingContext.UserPromptClosedParameters;
  'browsingContext.userPromptOpened': BrowsingContext.UserPromptOpenedParameters;
  'network.authRequired': Network.AuthRequiredParameters;
  'network.beforeRequestSent': Network.BeforeRequestSentParameters;
  'network.fetchError': Network.FetchErrorParameters;
  'network.responseCompleted': Network.ResponseCompletedParameters;
  'network.responseStarted': Network.ResponseStartedParameters;
  'script.message': Script.MessageParameters;
  'script.realmCreated': Script.RealmInfo;
  'script.realmDestroyed': Script.RealmDestroyedParameters;
  'log.entryAdded': Log.Entry;
  'input.fileDialogOpened': Input.FileDialogInfo;
  'bluetooth.requestDevicePromptUpdated': Bluetooth.RequestDevicePromptUpdatedParameters;
  'bluetooth.gattConnectionAttempted': Bluetooth.GattConnectionAttemptedParameters;
  'bluetooth.characteristicEventGenerated': Bluetooth.CharacteristicEventGeneratedParameters;
  'bluetooth.descriptorEventGenerated': Bluetooth.DescriptorEventGeneratedParameters;
  'speculation.prefetchStatusUpdated': {
    context: BrowsingContext.BrowsingContext;
    url: string;
    status: Speculation.PreloadingStatus;
  };
}
