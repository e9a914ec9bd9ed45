// Written by `npm run generate` from the CDDL. Do not edit.

import type { Schema } from '../schema.ts';
import type { Commands, Events } from './types.ts';

export const commandSchemas: Record<keyof Commands, { params: Schema; result: Schema }> = {
  'session.status': { params: 'EmptyParams', result: 'session.StatusResult' },
  'session.new': { params: 'session.NewParameters', result: 'session.NewResult' },
  'session.end': { params: 'EmptyParams', result: 'session.EndResult' },
  'session.subscribe': { params: 'session.SubscribeParameters', result: 'session.SubscribeResult' },
  'session.unsubscribe': { params: 'session.UnsubscribeParameters', result: 'session.UnsubscribeResult' },
  'browser.close': { params: 'EmptyParams', result: 'browser.CloseResult' },
  'browser.createUserContext': {
    params: 'browser.CreateUserContextParameters',
    result: 'browser.CreateUserContextResult',
  },
  'browser.getClientWindows': { params: 'EmptyParams', result: 'browser.GetClientWindowsResult' },
  'browser.getUserContexts': { params: 'EmptyParams', result: 'browser.GetUserContextsResult' },
  'browser.removeUserContext': {
    params: 'browser.RemoveUserContextParameters',
    result: 'browser.RemoveUserContextResult',
  },
  'browser.setClientWindowState': {
    params: 'browser.SetClientWindowStateParameters',
    result: 'browser.SetClientWindowStateResult',
  },
  'browser.setDownloadBehavior': {
    params: 'browser.SetDownloadBehaviorParameters',
    result: 'browser.SetDownloadBehaviorResult',
  },
  'browsingContext.activate': {
    params: 'browsingContext.ActivateParameters',
    result: 'browsingContext.ActivateResult',
  },
  'browsingContext.captureScreenshot': {
    params: 'browsingContext.CaptureScreenshotParameters',
    result: 'browsingContext.CaptureScreenshotResult',
  },
  'browsingContext.close': {
    params: 'browsingContext.CloseParameters',
    result: 'browsingContext.CloseResult',
  },
  'browsingContext.create': {
    params: 'browsingContext.CreateParameters',
    result: 'browsingContext.CreateResult',
  },
  'browsingContext.getTree': {
    params: 'browsingContext.GetTreeParameters',
    result: 'browsingContext.GetTreeResult',
  },
  'browsingContext.handleUserPrompt': {
    params: 'browsingContext.HandleUserPromptParameters',
    result: 'browsingContext.HandleUserPromptResult',
  },
  'browsingContext.locateNodes': {
    params: 'browsingContext.LocateNodesParameters',
    result: 'browsingContext.LocateNodesResult',
  },
  'browsingContext.navigate': {
    params: 'browsingContext.NavigateParameters',
    result: 'browsingContext.NavigateResult',
  },
  'browsingContext.print': {
    params: 'browsingContext.PrintParameters',
    result: 'browsingContext.PrintResult',
  },
  'browsingContext.reload': {
    params: 'browsingContext.ReloadParameters',
    result: 'browsingContext.ReloadResult',
  },
  'browsingContext.setBypassCSP': {
    params: 'browsingContext.SetBypassCSPParameters',
    result: 'browsingContext.SetBypassCSPResult',
  },
  'browsingContext.setViewport': {
    params: 'browsingContext.SetViewportParameters',
    result: 'browsingContext.SetViewportResult',
  },
  'browsingContext.startScreencast': {
    params: 'browsingContext.StartScreencastParameters',
    result: 'browsingContext.StartScreencastResult',
  },
  'browsingContext.stopScreencast': {
    params: 'browsingContext.StopScreencastParameters',
    result: 'browsingContext.StopScreencastResult',
  },
  'browsingContext.traverseHistory': {
    params: 'browsingContext.TraverseHistoryParameters',
    result: 'browsingContext.TraverseHistoryResult',
  },
  'emulation.setForcedColorsModeThemeOverride': {
    params: 'emulation.SetForcedColorsModeThemeOverrideParameters',
    result: 'emulation.SetForcedColorsModeThemeOverrideResult',
  },
  'emulation.setGeolocationOverride': {
    params: 'emulation.SetGeolocationOverrideParameters',
    result: 'emulation.SetGeolocationOverrideResult',
  },
  'emulation.setLocaleOverride': {
    params: 'emulation.SetLocaleOverrideParameters',
    result: 'emulation.SetLocaleOverrideResult',
  },
  'emulation.setMediaFeaturesOverride': {
    params: 'emulation.SetMediaFeaturesOverrideParameters',
    result: 'emulation.SetMediaFeaturesOverrideResult',
  },
  'emulation.setNetworkConditions': {
    params: 'emulation.SetNetworkConditionsParameters',
    result: 'emulation.SetNetworkConditionsResult',
  },
  'emulation.setScreenSettingsOverride': {
    params: 'emulation.SetScreenSettingsOverrideParameters',
    result: 'emulation.SetScreenSettingsOverrideResult',
  },
  'emulation.setScreenOrientationOverride': {
    params: 'emulation.SetScreenOrientationOverrideParameters',
    result: 'emulation.SetScreenOrientationOverrideResult',
  },
  'emulation.setUserAgentOverride': {
    params: 'emulation.SetUserAgentOverrideParameters',
    result: 'emulation.SetUserAgentOverrideResult',
  },
  'emulation.setViewportMetaOverride': {
    params: 'emulation.SetViewportMetaOverrideParameters',
    result: 'emulation.SetViewportMetaOverrideResult',
  },
  'emulation.setScriptingEnabled': {
    params: 'emulation.SetScriptingEnabledParameters',
    result: 'emulation.SetScriptingEnabledResult',
  },
  'emulation.setScrollbarTypeOverride': {
    params: 'emulation.SetScrollbarTypeOverrideParameters',
    result: 'emulation.SetScrollbarTypeOverrideResult',
  },
  'emulation.setTimezoneOverride': {
    params: 'emulation.SetTimezoneOverrideParameters',
    result: 'emulation.SetTimezoneOverrideResult',
  },
  'emulation.setTouchOverride': {
    params: 'emulation.SetTouchOverrideParameters',
    result: 'emulation.SetTouchOverrideResult',
  },
  'network.addDataCollector': {
    params: 'network.AddDataCollectorParameters',
    result: 'network.AddDataCollectorResult',
  },
  'network.addIntercept': { params: 'network.AddInterceptParameters', result: 'network.AddInterceptResult' },
  'network.continueRequest': {
    params: 'network.ContinueRequestParameters',
    result: 'network.ContinueRequestResult',
  },
  'network.continueResponse': {
    params: 'network.ContinueResponseParameters',
    result: 'network.ContinueResponseResult',
  },
  'network.continueWithAuth': {
    params: 'network.ContinueWithAuthParameters',
    result: 'network.ContinueWithAuthResult',
  },
  'network.disownData': { params: 'network.DisownDataParameters', result: 'network.DisownDataResult' },
  'network.failRequest': { params: 'network.FailRequestParameters', result: 'network.FailRequestResult' },
  'network.getData': { params: 'network.GetDataParameters', result: 'network.GetDataResult' },
  'network.provideResponse': {
    params: 'network.ProvideResponseParameters',
    result: 'network.ProvideResponseResult',
  },
  'network.removeDataCollector': {
    params: 'network.RemoveDataCollectorParameters',
    result: 'network.RemoveDataCollectorResult',
  },
  'network.removeIntercept': {
    params: 'network.RemoveInterceptParameters',
    result: 'network.RemoveInterceptResult',
  },
  'network.setCacheBehavior': {
    params: 'network.SetCacheBehaviorParameters',
    result: 'network.SetCacheBehaviorResult',
  },
  'network.setExtraHeaders': {
    params: 'network.SetExtraHeadersParameters',
    result: 'network.SetExtraHeadersResult',
  },
  'script.addPreloadScript': {
    params: 'script.AddPreloadScriptParameters',
    result: 'script.AddPreloadScriptResult',
  },
  'script.disown': { params: 'script.DisownParameters', result: 'script.DisownResult' },
  'script.callFunction': { params: 'script.CallFunctionParameters', result: 'script.CallFunctionResult' },
  'script.evaluate': { params: 'script.EvaluateParameters', result: 'script.EvaluateResult' },
  'script.getRealms': { params: 'script.GetRealmsParameters', result: 'script.GetRealmsResult' },
  'script.removePreloadScript': {
    params: 'script.RemovePreloadScriptParameters',
    result: 'script.RemovePreloadScriptResult',
  },
  'storage.getCookies': { params: 'storage.GetCookiesParameters', result: 'storage.GetCookiesResult' },
  'storage.setCookie': { params: 'storage.SetCookieParameters', result: 'storage.SetCookieResult' },
  'storage.deleteCookies': {
    params: 'storage.DeleteCookiesParameters',
    result: 'storage.DeleteCookiesResult',
  },
  'input.performActions': { params: 'input.PerformActionsParameters', result: 'input.PerformActionsResult' },
  'input.releaseActions': { params: 'input.ReleaseActionsParameters', result: 'input.ReleaseActionsResult' },
  'input.setFiles': { params: 'input.SetFilesParameters', result: 'input.SetFilesResult' },
  'webExtension.install': { params: 'webExtension.InstallParameters', result: 'webExtension.InstallResult' },
  'webExtension.uninstall': {
    params: 'webExtension.UninstallParameters',
    result: 'webExtension.UninstallResult',
  },
  'emulation.setTextLayoutModeOverride': {
    params: 'emulation.SetTextLayoutModeOverrideParameters',
    result: 'emulation.SetTextLayoutModeOverrideResult',
  },
  'permissions.setPermission': {
    params: 'permissions.SetPermissionParameters',
    result: 'permissions.SetPermissionResult',
  },
  'userAgentClientHints.setClientHintsOverride': {
    params: 'userAgentClientHints.SetClientHintsOverrideParameters',
    result: 'userAgentClientHints.SetClientHintsOverrideResult',
  },
  'bluetooth.handleRequestDevicePrompt': {
    params: 'bluetooth.HandleRequestDevicePromptParameters',
    result: 'bluetooth.HandleRequestDevicePromptResult',
  },
  'bluetooth.simulateAdapter': {
    params: 'bluetooth.SimulateAdapterParameters',
    result: 'bluetooth.SimulateAdapterResult',
  },
  'bluetooth.disableSimulation': {
    params: 'bluetooth.DisableSimulationParameters',
    result: 'bluetooth.DisableSimulationResult',
  },
  'bluetooth.simulatePreconnectedPeripheral': {
    params: 'bluetooth.SimulatePreconnectedPeripheralParameters',
    result: 'bluetooth.SimulatePreconnectedPeripheralResult',
  },
  'bluetooth.simulateAdvertisement': {
    params: 'bluetooth.SimulateAdvertisementParameters',
    result: 'bluetooth.SimulateAdvertisementResult',
  },
  'bluetooth.simulateGattConnectionResponse': {
    params: 'bluetooth.SimulateGattConnectionResponseParameters',
    result: 'bluetooth.SimulateGattConnectionResponseResult',
  },
  'bluetooth.simulateGattDisconnection': {
    params: 'bluetooth.SimulateGattDisconnectionParameters',
    result: 'bluetooth.SimulateGattDisconnectionResult',
  },
  'bluetooth.simulateService': {
    params: 'bluetooth.SimulateServiceParameters',
    result: 'bluetooth.SimulateServiceResult',
  },
  'bluetooth.simulateCharacteristic': {
    params: 'bluetooth.SimulateCharacteristicParameters',
    result: 'bluetooth.SimulateCharacteristicResult',
  },
  'bluetooth.simulateCharacteristicResponse': {
    params: 'bluetooth.SimulateCharacteristicResponseParameters',
    result: 'bluetooth.SimulateCharacteristicResponseResult',
  },
  'bluetooth.simulateDescriptor': {
    params: 'bluetooth.SimulateDescriptorParameters',
    result: 'bluetooth.SimulateDescriptorResult',
  },
  'bluetooth.simulateDescriptorResponse': {
    params: 'bluetooth.SimulateDescriptorResponseParameters',
    result: 'bluetooth.SimulateDescriptorResponseResult',
  },
  'digitalCredentials.setVirtualWalletBehavior': {
    params: 'digitalCredentials.SetVirtualWalletBehaviorParameters',
    result: 'digitalCredentials.SetVirtualWalletBehaviorResult',
  },
  'extensions.install': { params: 'extensions.InstallParameters', result: 'extensions.InstallResult' },
  'goog:cdp.sendCommand': { params: 'cdp.SendCommandParameters', result: 'cdp.SendCommandResult' },
  'goog:cdp.getSession': {
    params: { kind: 'map', required: { context: 'browsingContext.BrowsingContext' } },
    result: 'cdp.GetSessionResult',
  },
  'goog:cdp.resolveRealm': {
    params: { kind: 'map', required: { realm: 'script.Realm' } },
    result: 'cdp.ResolveRealmResult',
  },
  'tabwire:batch.run': { params: 'batch.RunParameters', result: 'batch.RunResult' },
  'tabwire:page.getMarkdown': { params: 'page.GetMarkdownParameters', result: 'page.GetMarkdownResult' },
  'tabwire:page.waitForNetworkIdle': {
    params: 'page.WaitForNetworkIdleParameters',
    result: 'page.WaitForNetworkIdleResult',
  },
  'tabwire:page.getRoleAndName': {
    params: 'page.GetRoleAndNameParameters',
    result: 'page.GetRoleAndNameResult',
  },
};

export const eventSchemas: Record<keyof Events, Schema> = {
  'browsingContext.contextCreated': 'browsingContext.Info',
  'browsingContext.contextDestroyed': 'browsingContext.Info',
  'browsingContext.navigationStarted': 'browsingContext.NavigationInfo',
  'browsingContext.fragmentNavigated': 'browsingContext.NavigationInfo',
  'browsingContext.historyUpdated': 'browsingContext.HistoryUpdatedParameters',
  'browsingContext.domContentLoaded': 'browsingContext.NavigationInfo',
  'browsingContext.load': 'browsingContext.NavigationInfo',
  'browsingContext.downloadWillBegin': 'browsingContext.DownloadWillBeginParams',
  'browsingContext.downloadEnd': 'browsingContext.DownloadEndParams',
  'browsingContext.navigationAborted': 'browsingContext.NavigationInfo',
  'browsingContext.navigationCommitted': 'browsingContext.NavigationInfo',
  'browsingContext.navigationFailed': 'browsingContext.NavigationInfo',
  'browsingContext.userPromptClosed': 'browsingContext.UserPromptClosedParameters',
  'browsingContext.userPromptOpened': 'browsingContext.UserPromptOpenedParameters',
  'network.authRequired': 'network.AuthRequiredParameters',
  'network.beforeRequestSent': 'network.BeforeRequestSentParameters',
  'network.fetchError': 'network.FetchErrorParameters',
  'network.responseCompleted': 'network.ResponseCompletedParameters',
  'network.responseStarted': 'network.ResponseStartedParameters',
  'script.message': 'script.MessageParameters',
  'script.realmCreated': 'script.RealmInfo',
  'script.realmDestroyed': 'script.RealmDestroyedParameters',
  'log.entryAdded': 'log.Entry',
  'input.fileDialogOpened': 'input.FileDialogInfo',
  'bluetooth.requestDevicePromptUpdated': 'bluetooth.RequestDevicePromptUpdatedParameters',
  'bluetooth.gattConnectionAttempted': 'bluetooth.GattConnectionAttemptedParameters',
  'bluetooth.characteristicEventGenerated': 'bluetooth.CharacteristicEventGeneratedParameters',
  'bluetooth.descriptorEventGenerated': 'bluetooth.DescriptorEventGeneratedParameters',
  'speculation.prefetchStatusUpdated': {
    kind: 'map',
    required: {
      context: 'browsingContext.BrowsingContext',
      url: { kind: 'text' },
      status: 'speculation.PreloadingStatus',
    },
  },
};

export const rules: Record<string, Schema> = {
  EmptyParams: { kind: 'map', rest: { kind: 'any' } },
  'js-int': { kind: 'number', integer: true, min: -9007199254740991, max: 9007199254740991 },
  'js-uint': { kind: 'number', integer: true, min: 0, max: 9007199254740991 },
  'session.CapabilitiesRequest': {
    kind: 'map',
    optional: {
      alwaysMatch: 'session.CapabilityRequest',
      firstMatch: { kind: 'list', item: 'session.CapabilityRequest' },
    },
  },
  'session.CapabilityRequest': {
    kind: 'map',
    optional: {
      acceptInsecureCerts: { kind: 'bool' },
      browserName: { kind: 'text' },
      browserVersion: { kind: 'text' },
      platformName: { kind: 'text' },
      proxy: 'session.ProxyConfiguration',
      unhandledPromptBehavior: 'session.UserPromptHandler',
    },
    rest: { kind: 'any' },
  },
  'session.ProxyConfiguration': {
    kind: 'choice',
    options: [
      {
        kind: 'map',
        required: { proxyType: { kind: 'literal', value: 'autodetect' } },
        rest: { kind: 'any' },
      },
      { kind: 'map', required: { proxyType: { kind: 'literal', value: 'direct' } }, rest: { kind: 'any' } },
      {
        kind: 'map',
        required: {
          proxyType: { kind: 'literal', value: 'manual' },
          socksProxy: { kind: 'text' },
          socksVersion: { kind: 'number', integer: true, min: 0, max: 255 },
        },
        optional: {
          httpProxy: { kind: 'text' },
          sslProxy: { kind: 'text' },
          noProxy: { kind: 'list', item: { kind: 'text' } },
        },
        rest: { kind: 'any' },
      },
      {
        kind: 'map',
        required: { proxyType: { kind: 'literal', value: 'manual' } },
        optional: {
          httpProxy: { kind: 'text' },
          sslProxy: { kind: 'text' },
          noProxy: { kind: 'list', item: { kind: 'text' } },
        },
        excludes: ['socksProxy', 'socksVersion'],
        rest: { kind: 'any' },
      },
      {
        kind: 'map',
        required: { proxyType: { kind: 'literal', value: 'pac' }, proxyAutoconfigUrl: { kind: 'text' } },
        rest: { kind: 'any' },
      },
      { kind: 'map', required: { proxyType: { kind: 'literal', value: 'system' } }, rest: { kind: 'any' } },
    ],
  },
  'session.UserPromptHandler': {
    kind: 'map',
    optional: {
      alert: 'session.UserPromptHandlerType',
      beforeUnload: 'session.UserPromptHandlerType',
      confirm: 'session.UserPromptHandlerType',
      default: 'session.UserPromptHandlerType',
      file: 'session.UserPromptHandlerType',
      prompt: 'session.UserPromptHandlerType',
    },
  },
  'session.UserPromptHandlerType': {
    kind: 'choice',
    options: [
      { kind: 'literal', value: 'accept' },
      { kind: 'literal', value: 'dismiss' },
      { kind: 'literal', value: 'ignore' },
    ],
  },
  'session.Subscription': { kind: 'text' },
  'session.SubscribeParameters': {
    kind: 'map',
    required: { events: { kind: 'list', item: { kind: 'text' }, nonEmpty: true } },
    optional: {
      contexts: { kind: 'list', item: 'browsingContext.BrowsingContext', nonEmpty: true },
      userContexts: { kind: 'list', item: 'browser.UserContext', nonEmpty: true },
    },
  },
  'session.UnsubscribeByIDRequest': {
    kind: 'map',
    required: { subscriptions: { kind: 'list', item: 'session.Subscription', nonEmpty: true } },
  },
  'session.UnsubscribeByAttributesRequest': {
    kind: 'map',
    required: { events: { kind: 'list', item: { kind: 'text' }, nonEmpty: true } },
  },
  'session.NewParameters': { kind: 'map', required: { capabilities: 'session.CapabilitiesRequest' } },
  'session.UnsubscribeParameters': {
    kind: 'choice',
    options: ['session.UnsubscribeByIDRequest', 'session.UnsubscribeByAttributesRequest'],
  },
  'browser.ClientWindow': { kind: 'text' },
  'browser.ClientWindowInfo': {
    kind: 'map',
    required: {
      active: { kind: 'bool' },
      clientWindow: 'browser.ClientWindow',
      height: 'js-uint',
      state: {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'fullscreen' },
          { kind: 'literal', value: 'maximized' },
          { kind: 'literal', value: 'minimized' },
          { kind: 'literal', value: 'normal' },
        ],
      },
      width: 'js-uint',
      x: 'js-int',
      y: 'js-int',
    },
  },
  'browser.UserContext': { kind: 'text' },
  'browser.UserContextInfo': { kind: 'map', required: { userContext: 'browser.UserContext' } },
  'browser.CreateUserContextParameters': {
    kind: 'map',
    optional: {
      acceptInsecureCerts: { kind: 'bool' },
      proxy: 'session.ProxyConfiguration',
      unhandledPromptBehavior: 'session.UserPromptHandler',
    },
  },
  'browser.RemoveUserContextParameters': { kind: 'map', required: { userContext: 'browser.UserContext' } },
  'browser.SetClientWindowStateParameters': {
    kind: 'choice',
    options: [
      {
        kind: 'map',
        required: {
          clientWindow: 'browser.ClientWindow',
          state: {
            kind: 'choice',
            options: [
              { kind: 'literal', value: 'fullscreen' },
              { kind: 'literal', value: 'maximized' },
              { kind: 'literal', value: 'minimized' },
            ],
          },
        },
      },
      {
        kind: 'map',
        required: { clientWindow: 'browser.ClientWindow', state: { kind: 'literal', value: 'normal' } },
        optional: { width: 'js-uint', height: 'js-uint', x: 'js-int', y: 'js-int' },
      },
    ],
  },
  'browser.SetDownloadBehaviorParameters': {
    kind: 'map',
    required: {
      downloadBehavior: {
        kind: 'choice',
        options: ['browser.DownloadBehavior', { kind: 'literal', value: null }],
      },
    },
    optional: { userContexts: { kind: 'list', item: 'browser.UserContext', nonEmpty: true } },
  },
  'browser.DownloadBehavior': {
    kind: 'choice',
    options: [
      {
        kind: 'map',
        required: { type: { kind: 'literal', value: 'allowed' }, destinationFolder: { kind: 'text' } },
      },
      { kind: 'map', required: { type: { kind: 'literal', value: 'denied' } } },
    ],
  },
  'browsingContext.BrowsingContext': { kind: 'text' },
  'browsingContext.Locator': {
    kind: 'choice',
    options: [
      'browsingContext.AccessibilityLocator',
      'browsingContext.CssLocator',
      'browsingContext.ContextLocator',
      'browsingContext.InnerTextLocator',
      'browsingContext.XPathLocator',
    ],
  },
  'browsingContext.AccessibilityLocator': {
    kind: 'map',
    required: {
      type: { kind: 'literal', value: 'accessibility' },
      value: { kind: 'map', optional: { name: { kind: 'text' }, role: { kind: 'text' } } },
    },
  },
  'browsingContext.CssLocator': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'css' }, value: { kind: 'text' } },
  },
  'browsingContext.ContextLocator': {
    kind: 'map',
    required: {
      type: { kind: 'literal', value: 'context' },
      value: { kind: 'map', required: { context: 'browsingContext.BrowsingContext' } },
    },
  },
  'browsingContext.InnerTextLocator': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'innerText' }, value: { kind: 'text' } },
    optional: {
      ignoreCase: { kind: 'bool' },
      matchType: {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'full' },
          { kind: 'literal', value: 'partial' },
        ],
      },
      maxDepth: 'js-uint',
    },
  },
  'browsingContext.XPathLocator': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'xpath' }, value: { kind: 'text' } },
  },
  'browsingContext.Navigation': { kind: 'text' },
  'browsingContext.Download': { kind: 'text' },
  'browsingContext.ReadinessState': {
    kind: 'choice',
    options: [
      { kind: 'literal', value: 'none' },
      { kind: 'literal', value: 'interactive' },
      { kind: 'literal', value: 'complete' },
    ],
  },
  'browsingContext.UserPromptType': {
    kind: 'choice',
    options: [
      { kind: 'literal', value: 'alert' },
      { kind: 'literal', value: 'beforeunload' },
      { kind: 'literal', value: 'confirm' },
      { kind: 'literal', value: 'prompt' },
    ],
  },
  'browsingContext.ActivateParameters': {
    kind: 'map',
    required: { context: 'browsingContext.BrowsingContext' },
  },
  'browsingContext.CaptureScreenshotParameters': {
    kind: 'map',
    required: { context: 'browsingContext.BrowsingContext' },
    optional: {
      origin: {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'viewport' },
          { kind: 'literal', value: 'document' },
        ],
      },
      format: 'browsingContext.ImageFormat',
      clip: 'browsingContext.ClipRectangle',
      imageSize: 'browsingContext.ImageSize',
    },
  },
  'browsingContext.ImageFormat': {
    kind: 'map',
    required: { type: { kind: 'text' } },
    optional: { quality: { kind: 'number', min: 0, max: 1 } },
  },
  'browsingContext.ClipRectangle': {
    kind: 'choice',
    options: ['browsingContext.BoxClipRectangle', 'browsingContext.ElementClipRectangle'],
  },
  'browsingContext.ElementClipRectangle': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'element' }, element: 'script.SharedReference' },
  },
  'browsingContext.BoxClipRectangle': {
    kind: 'map',
    required: {
      type: { kind: 'literal', value: 'box' },
      x: { kind: 'number' },
      y: { kind: 'number' },
      width: { kind: 'number' },
      height: { kind: 'number' },
    },
  },
  'browsingContext.CloseParameters': {
    kind: 'map',
    required: { context: 'browsingContext.BrowsingContext' },
    optional: { promptUnload: { kind: 'bool' } },
  },
  'browsingContext.CreateType': {
    kind: 'choice',
    options: [
      { kind: 'literal', value: 'tab' },
      { kind: 'literal', value: 'window' },
    ],
  },
  'browsingContext.CreateParameters': {
    kind: 'map',
    required: { type: 'browsingContext.CreateType' },
    optional: {
      referenceContext: 'browsingContext.BrowsingContext',
      background: { kind: 'bool' },
      userContext: 'browser.UserContext',
    },
  },
  'browsingContext.GetTreeParameters': {
    kind: 'map',
    optional: { maxDepth: 'js-uint', root: 'browsingContext.BrowsingContext' },
  },
  'browsingContext.HandleUserPromptParameters': {
    kind: 'map',
    required: { context: 'browsingContext.BrowsingContext' },
    optional: { accept: { kind: 'bool' }, userText: { kind: 'text' } },
  },
  'browsingContext.LocateNodesParameters': {
    kind: 'map',
    required: { context: 'browsingContext.BrowsingContext', locator: 'browsingContext.Locator' },
    optional: {
      maxNodeCount: { kind: 'number', integer: true, min: 1, max: 9007199254740991 },
      serializationOptions: 'script.SerializationOptions',
      startNodes: { kind: 'list', item: 'script.SharedReference', nonEmpty: true },
    },
  },
  'browsingContext.NavigateParameters': {
    kind: 'map',
    required: { context: 'browsingContext.BrowsingContext', url: { kind: 'text' } },
    optional: { wait: 'browsingContext.ReadinessState' },
  },
  'browsingContext.PrintParameters': {
    kind: 'map',
    required: { context: 'browsingContext.BrowsingContext' },
    optional: {
      background: { kind: 'bool' },
      margin: 'browsingContext.PrintMarginParameters',
      orientation: {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'portrait' },
          { kind: 'literal', value: 'landscape' },
        ],
      },
      page: 'browsingContext.PrintPageParameters',
      pageRanges: { kind: 'list', item: { kind: 'choice', options: ['js-uint', { kind: 'text' }] } },
      scale: { kind: 'number', min: 0.1, max: 2 },
      shrinkToFit: { kind: 'bool' },
    },
  },
  'browsingContext.PrintMarginParameters': {
    kind: 'map',
    optional: {
      bottom: { kind: 'number', min: 0 },
      left: { kind: 'number', min: 0 },
      right: { kind: 'number', min: 0 },
      top: { kind: 'number', min: 0 },
    },
  },
  'browsingContext.PrintPageParameters': {
    kind: 'map',
    optional: { height: { kind: 'number', min: 0.0352 }, width: { kind: 'number', min: 0.0352 } },
  },
  'browsingContext.ReloadParameters': {
    kind: 'map',
    required: { context: 'browsingContext.BrowsingContext' },
    optional: { ignoreCache: { kind: 'bool' }, wait: 'browsingContext.ReadinessState' },
  },
  'browsingContext.SetBypassCSPParameters': {
    kind: 'map',
    required: {
      bypass: {
        kind: 'choice',
        options: [
          { kind: 'literal', value: true },
          { kind: 'literal', value: null },
        ],
      },
    },
    optional: {
      contexts: { kind: 'list', item: 'browsingContext.BrowsingContext', nonEmpty: true },
      userContexts: { kind: 'list', item: 'browser.UserContext', nonEmpty: true },
    },
  },
  'browsingContext.SetViewportParameters': {
    kind: 'map',
    optional: {
      context: 'browsingContext.BrowsingContext',
      viewport: { kind: 'choice', options: ['browsingContext.Viewport', { kind: 'literal', value: null }] },
      devicePixelRatio: {
        kind: 'choice',
        options: [
          { kind: 'number', above: 0 },
          { kind: 'literal', value: null },
        ],
      },
      userContexts: { kind: 'list', item: 'browser.UserContext', nonEmpty: true },
    },
  },
  'browsingContext.Viewport': { kind: 'map', required: { width: 'js-uint', height: 'js-uint' } },
  'browsingContext.StartScreencastParameters': {
    kind: 'map',
    required: { context: 'browsingContext.BrowsingContext' },
    optional: {
      destinationFolder: { kind: 'text' },
      mimeType: { kind: 'text' },
      video: 'browsingContext.MediaTrackConstraints',
      audio: { kind: 'bool' },
    },
  },
  'browsingContext.MediaTrackConstraints': {
    kind: 'map',
    optional: { width: 'js-uint', height: 'js-uint', frameRate: 'js-uint' },
  },
  'browsingContext.Screencast': { kind: 'text' },
  'browsingContext.StopScreencastParameters': {
    kind: 'map',
    required: { screencast: 'browsingContext.Screencast' },
  },
  'browsingContext.TraverseHistoryParameters': {
    kind: 'map',
    required: { context: 'browsingContext.BrowsingContext', delta: 'js-int' },
  },
  'emulation.SetForcedColorsModeThemeOverrideParameters': {
    kind: 'map',
    required: {
      theme: {
        kind: 'choice',
        options: ['emulation.ForcedColorsModeTheme', { kind: 'literal', value: null }],
      },
    },
    optional: {
      contexts: { kind: 'list', item: 'browsingContext.BrowsingContext', nonEmpty: true },
      userContexts: { kind: 'list', item: 'browser.UserContext', nonEmpty: true },
    },
  },
  'emulation.ForcedColorsModeTheme': {
    kind: 'choice',
    options: [
      { kind: 'literal', value: 'light' },
      { kind: 'literal', value: 'dark' },
    ],
  },
  'emulation.SetGeolocationOverrideParameters': {
    kind: 'choice',
    options: [
      {
        kind: 'map',
        required: {
          coordinates: {
            kind: 'choice',
            options: ['emulation.GeolocationCoordinates', { kind: 'literal', value: null }],
          },
        },
        excludes: ['error'],
        optional: {
          contexts: { kind: 'list', item: 'browsingContext.BrowsingContext', nonEmpty: true },
          userContexts: { kind: 'list', item: 'browser.UserContext', nonEmpty: true },
        },
      },
      {
        kind: 'map',
        required: { error: 'emulation.GeolocationPositionError' },
        excludes: ['coordinates'],
        optional: {
          contexts: { kind: 'list', item: 'browsingContext.BrowsingContext', nonEmpty: true },
          userContexts: { kind: 'list', item: 'browser.UserContext', nonEmpty: true },
        },
      },
    ],
  },
  'emulation.GeolocationCoordinates': {
    kind: 'map',
    required: {
      latitude: { kind: 'number', min: -90, max: 90 },
      longitude: { kind: 'number', min: -180, max: 180 },
    },
    optional: {
      accuracy: { kind: 'number', min: 0 },
      altitude: { kind: 'choice', options: [{ kind: 'number' }, { kind: 'literal', value: null }] },
      altitudeAccuracy: {
        kind: 'choice',
        options: [
          { kind: 'number', min: 0 },
          { kind: 'literal', value: null },
        ],
      },
      heading: {
        kind: 'choice',
        options: [
          { kind: 'number', min: 0, below: 360 },
          { kind: 'literal', value: null },
        ],
      },
      speed: {
        kind: 'choice',
        options: [
          { kind: 'number', min: 0 },
          { kind: 'literal', value: null },
        ],
      },
    },
  },
  'emulation.GeolocationPositionError': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'positionUnavailable' } },
  },
  'emulation.SetLocaleOverrideParameters': {
    kind: 'map',
    required: { locale: { kind: 'choice', options: [{ kind: 'text' }, { kind: 'literal', value: null }] } },
    optional: {
      contexts: { kind: 'list', item: 'browsingContext.BrowsingContext', nonEmpty: true },
      userContexts: { kind: 'list', item: 'browser.UserContext', nonEmpty: true },
    },
  },
  'emulation.SetMediaFeaturesOverrideParameters': {
    kind: 'map',
    required: {
      features: { kind: 'choice', options: ['emulation.MediaFeatures', { kind: 'literal', value: null }] },
    },
    optional: {
      contexts: { kind: 'list', item: 'browsingContext.BrowsingContext', nonEmpty: true },
      userContexts: { kind: 'list', item: 'browser.UserContext', nonEmpty: true },
    },
  },
  'emulation.MediaFeatures': {
    kind: 'map',
    optional: {
      'any-hover': {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'none' },
          { kind: 'literal', value: 'hover' },
          { kind: 'literal', value: null },
        ],
      },
      'any-pointer': {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'none' },
          { kind: 'literal', value: 'coarse' },
          { kind: 'literal', value: 'fine' },
          { kind: 'literal', value: null },
        ],
      },
      color: { kind: 'choice', options: ['js-uint', { kind: 'literal', value: null }] },
      'color-gamut': {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'srgb' },
          { kind: 'literal', value: 'p3' },
          { kind: 'literal', value: 'rec2020' },
          { kind: 'literal', value: null },
        ],
      },
      'color-index': { kind: 'choice', options: ['js-uint', { kind: 'literal', value: null }] },
      'display-mode': {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'fullscreen' },
          { kind: 'literal', value: 'standalone' },
          { kind: 'literal', value: 'minimal-ui' },
          { kind: 'literal', value: 'browser' },
          { kind: 'literal', value: 'picture-in-picture' },
          { kind: 'literal', value: null },
        ],
      },
      'dynamic-range': {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'standard' },
          { kind: 'literal', value: 'high' },
          { kind: 'literal', value: null },
        ],
      },
      'environment-blending': {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'opaque' },
          { kind: 'literal', value: 'additive' },
          { kind: 'literal', value: 'subtractive' },
          { kind: 'literal', value: null },
        ],
      },
      'forced-colors': {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'none' },
          { kind: 'literal', value: 'active' },
          { kind: 'literal', value: null },
        ],
      },
      grid: {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 0 },
          { kind: 'literal', value: 1 },
          { kind: 'literal', value: null },
        ],
      },
      'horizontal-viewport-segments': {
        kind: 'choice',
        options: ['js-uint', { kind: 'literal', value: null }],
      },
      hover: {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'none' },
          { kind: 'literal', value: 'hover' },
          { kind: 'literal', value: null },
        ],
      },
      'inverted-colors': {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'none' },
          { kind: 'literal', value: 'inverted' },
          { kind: 'literal', value: null },
        ],
      },
      monochrome: { kind: 'choice', options: ['js-uint', { kind: 'literal', value: null }] },
      'nav-controls': {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'none' },
          { kind: 'literal', value: 'back' },
          { kind: 'literal', value: null },
        ],
      },
      'overflow-block': {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'none' },
          { kind: 'literal', value: 'scroll' },
          { kind: 'literal', value: 'optional-paged' },
          { kind: 'literal', value: 'paged' },
          { kind: 'literal', value: null },
        ],
      },
      'overflow-inline': {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'none' },
          { kind: 'literal', value: 'scroll' },
          { kind: 'literal', value: null },
        ],
      },
      pointer: {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'none' },
          { kind: 'literal', value: 'coarse' },
          { kind: 'literal', value: 'fine' },
          { kind: 'literal', value: null },
        ],
      },
      'prefers-color-scheme': {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'light' },
          { kind: 'literal', value: 'dark' },
          { kind: 'literal', value: null },
        ],
      },
      'prefers-contrast': {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'no-preference' },
          { kind: 'literal', value: 'more' },
          { kind: 'literal', value: 'less' },
          { kind: 'literal', value: 'custom' },
          { kind: 'literal', value: null },
        ],
      },
      'prefers-reduced-data': {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'no-preference' },
          { kind: 'literal', value: 'reduce' },
          { kind: 'literal', value: null },
        ],
      },
      'prefers-reduced-motion': {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'no-preference' },
          { kind: 'literal', value: 'reduce' },
          { kind: 'literal', value: null },
        ],
      },
      'prefers-reduced-transparency': {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'no-preference' },
          { kind: 'literal', value: 'reduce' },
          { kind: 'literal', value: null },
        ],
      },
      scan: {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'interlace' },
          { kind: 'literal', value: 'progressive' },
          { kind: 'literal', value: null },
        ],
      },
      scripting: {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'none' },
          { kind: 'literal', value: 'initial-only' },
          { kind: 'literal', value: 'enabled' },
          { kind: 'literal', value: null },
        ],
      },
      update: {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'none' },
          { kind: 'literal', value: 'slow' },
          { kind: 'literal', value: 'fast' },
          { kind: 'literal', value: null },
        ],
      },
      'vertical-viewport-segments': {
        kind: 'choice',
        options: ['js-uint', { kind: 'literal', value: null }],
      },
      'video-color-gamut': {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'srgb' },
          { kind: 'literal', value: 'p3' },
          { kind: 'literal', value: 'rec2020' },
          { kind: 'literal', value: null },
        ],
      },
      'video-dynamic-range': {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'standard' },
          { kind: 'literal', value: 'high' },
          { kind: 'literal', value: null },
        ],
      },
    },
  },
  'emulation.SetNetworkConditionsParameters': {
    kind: 'map',
    required: {
      networkConditions: {
        kind: 'choice',
        options: ['emulation.NetworkConditions', { kind: 'literal', value: null }],
      },
    },
    optional: {
      contexts: { kind: 'list', item: 'browsingContext.BrowsingContext', nonEmpty: true },
      userContexts: { kind: 'list', item: 'browser.UserContext', nonEmpty: true },
    },
  },
  'emulation.NetworkConditions': 'emulation.NetworkConditionsOffline',
  'emulation.NetworkConditionsOffline': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'offline' } },
  },
  'emulation.ScreenArea': { kind: 'map', required: { width: 'js-uint', height: 'js-uint' } },
  'emulation.SetScreenSettingsOverrideParameters': {
    kind: 'map',
    required: {
      screenArea: { kind: 'choice', options: ['emulation.ScreenArea', { kind: 'literal', value: null }] },
    },
    optional: {
      contexts: { kind: 'list', item: 'browsingContext.BrowsingContext', nonEmpty: true },
      userContexts: { kind: 'list', item: 'browser.UserContext', nonEmpty: true },
    },
  },
  'emulation.ScreenOrientationNatural': {
    kind: 'choice',
    options: [
      { kind: 'literal', value: 'portrait' },
      { kind: 'literal', value: 'landscape' },
    ],
  },
  'emulation.ScreenOrientationType': {
    kind: 'choice',
    options: [
      { kind: 'literal', value: 'portrait-primary' },
      { kind: 'literal', value: 'portrait-secondary' },
      { kind: 'literal', value: 'landscape-primary' },
      { kind: 'literal', value: 'landscape-secondary' },
    ],
  },
  'emulation.ScreenOrientation': {
    kind: 'map',
    required: { natural: 'emulation.ScreenOrientationNatural', type: 'emulation.ScreenOrientationType' },
  },
  'emulation.SetScreenOrientationOverrideParameters': {
    kind: 'map',
    required: {
      screenOrientation: {
        kind: 'choice',
        options: ['emulation.ScreenOrientation', { kind: 'literal', value: null }],
      },
    },
    optional: {
      contexts: { kind: 'list', item: 'browsingContext.BrowsingContext', nonEmpty: true },
      userContexts: { kind: 'list', item: 'browser.UserContext', nonEmpty: true },
    },
  },
  'emulation.SetUserAgentOverrideParameters': {
    kind: 'map',
    required: {
      userAgent: { kind: 'choice', options: [{ kind: 'text' }, { kind: 'literal', value: null }] },
    },
    optional: {
      contexts: { kind: 'list', item: 'browsingContext.BrowsingContext', nonEmpty: true },
      userContexts: { kind: 'list', item: 'browser.UserContext', nonEmpty: true },
    },
  },
  'emulation.SetViewportMetaOverrideParameters': {
    kind: 'map',
    required: {
      viewportMeta: {
        kind: 'choice',
        options: [
          { kind: 'literal', value: true },
          { kind: 'literal', value: null },
        ],
      },
    },
    optional: {
      contexts: { kind: 'list', item: 'browsingContext.BrowsingContext', nonEmpty: true },
      userContexts: { kind: 'list', item: 'browser.UserContext', nonEmpty: true },
    },
  },
  'emulation.SetScriptingEnabledParameters': {
    kind: 'map',
    required: {
      enabled: {
        kind: 'choice',
        options: [
          { kind: 'literal', value: false },
          { kind: 'literal', value: null },
        ],
      },
    },
    optional: {
      contexts: { kind: 'list', item: 'browsingContext.BrowsingContext', nonEmpty: true },
      userContexts: { kind: 'list', item: 'browser.UserContext', nonEmpty: true },
    },
  },
  'emulation.SetScrollbarTypeOverrideParameters': {
    kind: 'map',
    required: {
      scrollbarType: {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'classic' },
          { kind: 'literal', value: 'overlay' },
          { kind: 'literal', value: null },
        ],
      },
    },
    optional: {
      contexts: { kind: 'list', item: 'browsingContext.BrowsingContext', nonEmpty: true },
      userContexts: { kind: 'list', item: 'browser.UserContext', nonEmpty: true },
    },
  },
  'emulation.SetTimezoneOverrideParameters': {
    kind: 'map',
    required: { timezone: { kind: 'choice', options: [{ kind: 'text' }, { kind: 'literal', value: null }] } },
    optional: {
      contexts: { kind: 'list', item: 'browsingContext.BrowsingContext', nonEmpty: true },
      userContexts: { kind: 'list', item: 'browser.UserContext', nonEmpty: true },
    },
  },
  'emulation.SetTouchOverrideParameters': {
    kind: 'map',
    required: {
      maxTouchPoints: {
        kind: 'choice',
        options: [
          { kind: 'number', integer: true, min: 1, max: 9007199254740991 },
          { kind: 'literal', value: null },
        ],
      },
    },
    optional: {
      contexts: { kind: 'list', item: 'browsingContext.BrowsingContext', nonEmpty: true },
      userContexts: { kind: 'list', item: 'browser.UserContext', nonEmpty: true },
    },
  },
  'network.AuthCredentials': {
    kind: 'map',
    required: {
      type: { kind: 'literal', value: 'password' },
      username: { kind: 'text' },
      password: { kind: 'text' },
    },
  },
  'network.BytesValue': { kind: 'choice', options: ['network.StringValue', 'network.Base64Value'] },
  'network.StringValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'string' }, value: { kind: 'text' } },
  },
  'network.Base64Value': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'base64' }, value: { kind: 'text' } },
  },
  'network.Collector': { kind: 'text' },
  'network.CollectorType': { kind: 'literal', value: 'blob' },
  'network.SameSite': {
    kind: 'choice',
    options: [
      { kind: 'literal', value: 'strict' },
      { kind: 'literal', value: 'lax' },
      { kind: 'literal', value: 'none' },
      { kind: 'literal', value: 'default' },
    ],
  },
  'network.Cookie': {
    kind: 'map',
    required: {
      name: { kind: 'text' },
      value: 'network.BytesValue',
      domain: { kind: 'text' },
      path: { kind: 'text' },
      size: 'js-uint',
      httpOnly: { kind: 'bool' },
      secure: { kind: 'bool' },
      sameSite: 'network.SameSite',
    },
    optional: { expiry: 'js-uint' },
    rest: { kind: 'any' },
  },
  'network.CookieHeader': { kind: 'map', required: { name: { kind: 'text' }, value: 'network.BytesValue' } },
  'network.DataType': {
    kind: 'choice',
    options: [
      { kind: 'literal', value: 'request' },
      { kind: 'literal', value: 'response' },
    ],
  },
  'network.Header': { kind: 'map', required: { name: { kind: 'text' }, value: 'network.BytesValue' } },
  'network.Intercept': { kind: 'text' },
  'network.Request': { kind: 'text' },
  'network.SetCookieHeader': {
    kind: 'map',
    required: { name: { kind: 'text' }, value: 'network.BytesValue' },
    optional: {
      domain: { kind: 'text' },
      httpOnly: { kind: 'bool' },
      expiry: { kind: 'text' },
      maxAge: 'js-int',
      path: { kind: 'text' },
      sameSite: 'network.SameSite',
      secure: { kind: 'bool' },
    },
  },
  'network.UrlPattern': {
    kind: 'choice',
    options: ['network.UrlPatternPattern', 'network.UrlPatternString'],
  },
  'network.UrlPatternPattern': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'pattern' } },
    optional: {
      protocol: { kind: 'text' },
      hostname: { kind: 'text' },
      port: { kind: 'text' },
      pathname: { kind: 'text' },
      search: { kind: 'text' },
    },
  },
  'network.UrlPatternString': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'string' }, pattern: { kind: 'text' } },
  },
  'network.AddDataCollectorParameters': {
    kind: 'map',
    required: {
      dataTypes: { kind: 'list', item: 'network.DataType', nonEmpty: true },
      maxEncodedDataSize: 'js-uint',
    },
    optional: {
      collectorType: 'network.CollectorType',
      contexts: { kind: 'list', item: 'browsingContext.BrowsingContext', nonEmpty: true },
      userContexts: { kind: 'list', item: 'browser.UserContext', nonEmpty: true },
    },
  },
  'network.AddInterceptParameters': {
    kind: 'map',
    required: { phases: { kind: 'list', item: 'network.InterceptPhase', nonEmpty: true } },
    optional: {
      contexts: { kind: 'list', item: 'browsingContext.BrowsingContext', nonEmpty: true },
      urlPatterns: { kind: 'list', item: 'network.UrlPattern' },
    },
  },
  'network.InterceptPhase': {
    kind: 'choice',
    options: [
      { kind: 'literal', value: 'beforeRequestSent' },
      { kind: 'literal', value: 'responseStarted' },
      { kind: 'literal', value: 'authRequired' },
    ],
  },
  'network.ContinueRequestParameters': {
    kind: 'map',
    required: { request: 'network.Request' },
    optional: {
      body: 'network.BytesValue',
      cookies: { kind: 'list', item: 'network.CookieHeader' },
      headers: { kind: 'list', item: 'network.Header' },
      method: { kind: 'text' },
      url: { kind: 'text' },
    },
  },
  'network.ContinueResponseParameters': {
    kind: 'map',
    required: { request: 'network.Request' },
    optional: {
      cookies: { kind: 'list', item: 'network.SetCookieHeader' },
      credentials: 'network.AuthCredentials',
      headers: { kind: 'list', item: 'network.Header' },
      reasonPhrase: { kind: 'text' },
      statusCode: 'js-uint',
    },
  },
  'network.ContinueWithAuthParameters': {
    kind: 'choice',
    options: [
      {
        kind: 'map',
        required: {
          request: 'network.Request',
          action: { kind: 'literal', value: 'provideCredentials' },
          credentials: 'network.AuthCredentials',
        },
      },
      {
        kind: 'map',
        required: {
          request: 'network.Request',
          action: {
            kind: 'choice',
            options: [
              { kind: 'literal', value: 'default' },
              { kind: 'literal', value: 'cancel' },
            ],
          },
        },
      },
    ],
  },
  'network.DisownDataParameters': {
    kind: 'map',
    required: { dataType: 'network.DataType', collector: 'network.Collector', request: 'network.Request' },
  },
  'network.FailRequestParameters': { kind: 'map', required: { request: 'network.Request' } },
  'network.GetDataParameters': {
    kind: 'map',
    required: { dataType: 'network.DataType', request: 'network.Request' },
    optional: { collector: 'network.Collector', disown: { kind: 'bool' } },
  },
  'network.ProvideResponseParameters': {
    kind: 'map',
    required: { request: 'network.Request' },
    optional: {
      body: 'network.BytesValue',
      cookies: { kind: 'list', item: 'network.SetCookieHeader' },
      headers: { kind: 'list', item: 'network.Header' },
      reasonPhrase: { kind: 'text' },
      statusCode: 'js-uint',
    },
  },
  'network.RemoveDataCollectorParameters': { kind: 'map', required: { collector: 'network.Collector' } },
  'network.RemoveInterceptParameters': { kind: 'map', required: { intercept: 'network.Intercept' } },
  'network.SetCacheBehaviorParameters': {
    kind: 'map',
    required: {
      cacheBehavior: {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'default' },
          { kind: 'literal', value: 'bypass' },
        ],
      },
    },
    optional: { contexts: { kind: 'list', item: 'browsingContext.BrowsingContext', nonEmpty: true } },
  },
  'network.SetExtraHeadersParameters': {
    kind: 'map',
    required: { headers: { kind: 'list', item: 'network.Header' } },
    optional: {
      contexts: { kind: 'list', item: 'browsingContext.BrowsingContext', nonEmpty: true },
      userContexts: { kind: 'list', item: 'browser.UserContext', nonEmpty: true },
    },
  },
  'script.Channel': { kind: 'text' },
  'script.ChannelValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'channel' }, value: 'script.ChannelProperties' },
  },
  'script.ChannelProperties': {
    kind: 'map',
    required: { channel: 'script.Channel' },
    optional: { serializationOptions: 'script.SerializationOptions', ownership: 'script.ResultOwnership' },
  },
  'script.EvaluateResult': {
    kind: 'choice',
    options: ['script.EvaluateResultSuccess', 'script.EvaluateResultException'],
  },
  'script.EvaluateResultSuccess': {
    kind: 'map',
    required: {
      type: { kind: 'literal', value: 'success' },
      result: 'script.RemoteValue',
      realm: 'script.Realm',
    },
  },
  'script.EvaluateResultException': {
    kind: 'map',
    required: {
      type: { kind: 'literal', value: 'exception' },
      exceptionDetails: 'script.ExceptionDetails',
      realm: 'script.Realm',
    },
  },
  'script.ExceptionDetails': {
    kind: 'map',
    required: {
      columnNumber: 'js-uint',
      exception: 'script.RemoteValue',
      lineNumber: 'js-uint',
      stackTrace: 'script.StackTrace',
      text: { kind: 'text' },
    },
  },
  'script.Handle': { kind: 'text' },
  'script.InternalId': { kind: 'text' },
  'script.LocalValue': {
    kind: 'choice',
    options: [
      'script.RemoteReference',
      'script.PrimitiveProtocolValue',
      'script.ChannelValue',
      'script.ArrayLocalValue',
      { kind: 'map', required: { type: { kind: 'literal', value: 'date' }, value: { kind: 'text' } } },
      'script.MapLocalValue',
      'script.ObjectLocalValue',
      { kind: 'map', required: { type: { kind: 'literal', value: 'regexp' }, value: 'script.RegExpValue' } },
      'script.SetLocalValue',
    ],
  },
  'script.ListLocalValue': { kind: 'list', item: 'script.LocalValue' },
  'script.ArrayLocalValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'array' }, value: 'script.ListLocalValue' },
  },
  'script.MappingLocalValue': {
    kind: 'list',
    item: {
      kind: 'tuple',
      items: [{ kind: 'choice', options: ['script.LocalValue', { kind: 'text' }] }, 'script.LocalValue'],
    },
  },
  'script.MapLocalValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'map' }, value: 'script.MappingLocalValue' },
  },
  'script.ObjectLocalValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'object' }, value: 'script.MappingLocalValue' },
  },
  'script.RegExpValue': {
    kind: 'map',
    required: { pattern: { kind: 'text' } },
    optional: { flags: { kind: 'text' } },
  },
  'script.SetLocalValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'set' }, value: 'script.ListLocalValue' },
  },
  'script.PreloadScript': { kind: 'text' },
  'script.Realm': { kind: 'text' },
  'script.PrimitiveProtocolValue': {
    kind: 'choice',
    options: [
      'script.UndefinedValue',
      'script.NullValue',
      'script.StringValue',
      'script.NumberValue',
      'script.BooleanValue',
      'script.BigIntValue',
    ],
  },
  'script.UndefinedValue': { kind: 'map', required: { type: { kind: 'literal', value: 'undefined' } } },
  'script.NullValue': { kind: 'map', required: { type: { kind: 'literal', value: 'null' } } },
  'script.StringValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'string' }, value: { kind: 'text' } },
  },
  'script.SpecialNumber': {
    kind: 'choice',
    options: [
      { kind: 'literal', value: 'NaN' },
      { kind: 'literal', value: '-0' },
      { kind: 'literal', value: 'Infinity' },
      { kind: 'literal', value: '-Infinity' },
    ],
  },
  'script.NumberValue': {
    kind: 'map',
    required: {
      type: { kind: 'literal', value: 'number' },
      value: { kind: 'choice', options: [{ kind: 'number' }, 'script.SpecialNumber'] },
    },
  },
  'script.BooleanValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'boolean' }, value: { kind: 'bool' } },
  },
  'script.BigIntValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'bigint' }, value: { kind: 'text' } },
  },
  'script.RealmType': {
    kind: 'choice',
    options: [
      { kind: 'literal', value: 'window' },
      { kind: 'literal', value: 'dedicated-worker' },
      { kind: 'literal', value: 'shared-worker' },
      { kind: 'literal', value: 'service-worker' },
      { kind: 'literal', value: 'worker' },
      { kind: 'literal', value: 'paint-worklet' },
      { kind: 'literal', value: 'audio-worklet' },
      { kind: 'literal', value: 'worklet' },
    ],
  },
  'script.RemoteReference': {
    kind: 'choice',
    options: ['script.SharedReference', 'script.RemoteObjectReference'],
  },
  'script.SharedReference': {
    kind: 'map',
    required: { sharedId: 'script.SharedId' },
    optional: { handle: 'script.Handle' },
    rest: { kind: 'any' },
  },
  'script.RemoteObjectReference': {
    kind: 'map',
    required: { handle: 'script.Handle' },
    optional: { sharedId: 'script.SharedId' },
    rest: { kind: 'any' },
  },
  'script.RemoteValue': {
    kind: 'choice',
    options: [
      'script.PrimitiveProtocolValue',
      'script.SymbolRemoteValue',
      'script.ArrayRemoteValue',
      'script.ObjectRemoteValue',
      'script.FunctionRemoteValue',
      'script.RegExpRemoteValue',
      'script.DateRemoteValue',
      'script.MapRemoteValue',
      'script.SetRemoteValue',
      'script.WeakMapRemoteValue',
      'script.WeakSetRemoteValue',
      'script.GeneratorRemoteValue',
      'script.ErrorRemoteValue',
      'script.ProxyRemoteValue',
      'script.PromiseRemoteValue',
      'script.TypedArrayRemoteValue',
      'script.ArrayBufferRemoteValue',
      'script.NodeListRemoteValue',
      'script.HTMLCollectionRemoteValue',
      'script.NodeRemoteValue',
      'script.WindowProxyRemoteValue',
    ],
  },
  'script.ListRemoteValue': { kind: 'list', item: 'script.RemoteValue' },
  'script.MappingRemoteValue': {
    kind: 'list',
    item: {
      kind: 'tuple',
      items: [{ kind: 'choice', options: ['script.RemoteValue', { kind: 'text' }] }, 'script.RemoteValue'],
    },
  },
  'script.SymbolRemoteValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'symbol' } },
    optional: { handle: 'script.Handle', internalId: 'script.InternalId' },
  },
  'script.ArrayRemoteValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'array' } },
    optional: { handle: 'script.Handle', internalId: 'script.InternalId', value: 'script.ListRemoteValue' },
  },
  'script.ObjectRemoteValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'object' } },
    optional: {
      handle: 'script.Handle',
      internalId: 'script.InternalId',
      value: 'script.MappingRemoteValue',
    },
  },
  'script.FunctionRemoteValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'function' } },
    optional: { handle: 'script.Handle', internalId: 'script.InternalId' },
  },
  'script.RegExpRemoteValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'regexp' }, value: 'script.RegExpValue' },
    optional: { handle: 'script.Handle', internalId: 'script.InternalId' },
  },
  'script.DateRemoteValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'date' }, value: { kind: 'text' } },
    optional: { handle: 'script.Handle', internalId: 'script.InternalId' },
  },
  'script.MapRemoteValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'map' } },
    optional: {
      handle: 'script.Handle',
      internalId: 'script.InternalId',
      value: 'script.MappingRemoteValue',
    },
  },
  'script.SetRemoteValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'set' } },
    optional: { handle: 'script.Handle', internalId: 'script.InternalId', value: 'script.ListRemoteValue' },
  },
  'script.WeakMapRemoteValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'weakmap' } },
    optional: { handle: 'script.Handle', internalId: 'script.InternalId' },
  },
  'script.WeakSetRemoteValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'weakset' } },
    optional: { handle: 'script.Handle', internalId: 'script.InternalId' },
  },
  'script.GeneratorRemoteValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'generator' } },
    optional: { handle: 'script.Handle', internalId: 'script.InternalId' },
  },
  'script.ErrorRemoteValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'error' } },
    optional: { handle: 'script.Handle', internalId: 'script.InternalId' },
  },
  'script.ProxyRemoteValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'proxy' } },
    optional: { handle: 'script.Handle', internalId: 'script.InternalId' },
  },
  'script.PromiseRemoteValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'promise' } },
    optional: { handle: 'script.Handle', internalId: 'script.InternalId' },
  },
  'script.TypedArrayRemoteValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'typedarray' } },
    optional: { handle: 'script.Handle', internalId: 'script.InternalId' },
  },
  'script.ArrayBufferRemoteValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'arraybuffer' } },
    optional: { handle: 'script.Handle', internalId: 'script.InternalId' },
  },
  'script.NodeListRemoteValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'nodelist' } },
    optional: { handle: 'script.Handle', internalId: 'script.InternalId', value: 'script.ListRemoteValue' },
  },
  'script.HTMLCollectionRemoteValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'htmlcollection' } },
    optional: { handle: 'script.Handle', internalId: 'script.InternalId', value: 'script.ListRemoteValue' },
  },
  'script.NodeRemoteValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'node' } },
    optional: {
      sharedId: 'script.SharedId',
      handle: 'script.Handle',
      internalId: 'script.InternalId',
      value: 'script.NodeProperties',
    },
  },
  'script.NodeProperties': {
    kind: 'map',
    required: { nodeType: 'js-uint', childNodeCount: 'js-uint' },
    optional: {
      attributes: { kind: 'map', rest: { kind: 'text' } },
      children: { kind: 'list', item: 'script.NodeRemoteValue' },
      localName: { kind: 'text' },
      mode: {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'open' },
          { kind: 'literal', value: 'closed' },
        ],
      },
      namespaceURI: { kind: 'text' },
      nodeValue: { kind: 'text' },
      shadowRoot: { kind: 'choice', options: ['script.NodeRemoteValue', { kind: 'literal', value: null }] },
    },
  },
  'script.WindowProxyRemoteValue': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'window' }, value: 'script.WindowProxyProperties' },
    optional: { handle: 'script.Handle', internalId: 'script.InternalId' },
  },
  'script.WindowProxyProperties': { kind: 'map', required: { context: 'browsingContext.BrowsingContext' } },
  'script.ResultOwnership': {
    kind: 'choice',
    options: [
      { kind: 'literal', value: 'root' },
      { kind: 'literal', value: 'none' },
    ],
  },
  'script.SerializationOptions': {
    kind: 'map',
    optional: {
      maxDomDepth: { kind: 'choice', options: ['js-uint', { kind: 'literal', value: null }] },
      maxObjectDepth: { kind: 'choice', options: ['js-uint', { kind: 'literal', value: null }] },
      includeShadowTree: {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'none' },
          { kind: 'literal', value: 'open' },
          { kind: 'literal', value: 'all' },
        ],
      },
    },
  },
  'script.SharedId': { kind: 'text' },
  'script.StackFrame': {
    kind: 'map',
    required: {
      columnNumber: 'js-uint',
      functionName: { kind: 'text' },
      lineNumber: 'js-uint',
      url: { kind: 'text' },
    },
  },
  'script.StackTrace': { kind: 'map', required: { callFrames: { kind: 'list', item: 'script.StackFrame' } } },
  'script.RealmTarget': { kind: 'map', required: { realm: 'script.Realm' } },
  'script.ContextTarget': {
    kind: 'map',
    required: { context: 'browsingContext.BrowsingContext' },
    optional: { sandbox: { kind: 'text' } },
  },
  'script.Target': { kind: 'choice', options: ['script.ContextTarget', 'script.RealmTarget'] },
  'script.AddPreloadScriptParameters': {
    kind: 'map',
    required: { functionDeclaration: { kind: 'text' } },
    optional: {
      arguments: { kind: 'list', item: 'script.ChannelValue' },
      contexts: { kind: 'list', item: 'browsingContext.BrowsingContext', nonEmpty: true },
      userContexts: { kind: 'list', item: 'browser.UserContext', nonEmpty: true },
      sandbox: { kind: 'text' },
    },
  },
  'script.DisownParameters': {
    kind: 'map',
    required: { handles: { kind: 'list', item: 'script.Handle' }, target: 'script.Target' },
  },
  'script.CallFunctionParameters': {
    kind: 'map',
    required: {
      functionDeclaration: { kind: 'text' },
      awaitPromise: { kind: 'bool' },
      target: 'script.Target',
    },
    optional: {
      arguments: { kind: 'list', item: 'script.LocalValue' },
      resultOwnership: 'script.ResultOwnership',
      serializationOptions: 'script.SerializationOptions',
      this: 'script.LocalValue',
      userActivation: { kind: 'bool' },
    },
  },
  'script.EvaluateParameters': {
    kind: 'map',
    required: { expression: { kind: 'text' }, target: 'script.Target', awaitPromise: { kind: 'bool' } },
    optional: {
      resultOwnership: 'script.ResultOwnership',
      serializationOptions: 'script.SerializationOptions',
      userActivation: { kind: 'bool' },
    },
  },
  'script.GetRealmsParameters': {
    kind: 'map',
    optional: { context: 'browsingContext.BrowsingContext', type: 'script.RealmType' },
  },
  'script.RemovePreloadScriptParameters': { kind: 'map', required: { script: 'script.PreloadScript' } },
  'storage.PartitionKey': {
    kind: 'map',
    optional: { userContext: { kind: 'text' }, sourceOrigin: { kind: 'text' } },
    rest: { kind: 'any' },
  },
  'storage.CookieFilter': {
    kind: 'map',
    optional: {
      name: { kind: 'text' },
      value: 'network.BytesValue',
      domain: { kind: 'text' },
      path: { kind: 'text' },
      size: 'js-uint',
      httpOnly: { kind: 'bool' },
      secure: { kind: 'bool' },
      sameSite: 'network.SameSite',
      expiry: 'js-uint',
    },
    rest: { kind: 'any' },
  },
  'storage.BrowsingContextPartitionDescriptor': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'context' }, context: 'browsingContext.BrowsingContext' },
  },
  'storage.StorageKeyPartitionDescriptor': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'storageKey' } },
    optional: { userContext: { kind: 'text' }, sourceOrigin: { kind: 'text' } },
    rest: { kind: 'any' },
  },
  'storage.PartitionDescriptor': {
    kind: 'choice',
    options: ['storage.BrowsingContextPartitionDescriptor', 'storage.StorageKeyPartitionDescriptor'],
  },
  'storage.GetCookiesParameters': {
    kind: 'map',
    optional: { filter: 'storage.CookieFilter', partition: 'storage.PartitionDescriptor' },
  },
  'storage.PartialCookie': {
    kind: 'map',
    required: { name: { kind: 'text' }, value: 'network.BytesValue', domain: { kind: 'text' } },
    optional: {
      path: { kind: 'text' },
      httpOnly: { kind: 'bool' },
      secure: { kind: 'bool' },
      sameSite: 'network.SameSite',
      expiry: 'js-uint',
    },
    rest: { kind: 'any' },
  },
  'storage.SetCookieParameters': {
    kind: 'map',
    required: { cookie: 'storage.PartialCookie' },
    optional: { partition: 'storage.PartitionDescriptor' },
  },
  'storage.DeleteCookiesParameters': {
    kind: 'map',
    optional: { filter: 'storage.CookieFilter', partition: 'storage.PartitionDescriptor' },
  },
  'input.ElementOrigin': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'element' }, element: 'script.SharedReference' },
  },
  'input.PerformActionsParameters': {
    kind: 'map',
    required: {
      context: 'browsingContext.BrowsingContext',
      actions: { kind: 'list', item: 'input.SourceActions' },
    },
  },
  'input.SourceActions': {
    kind: 'choice',
    options: [
      'input.NoneSourceActions',
      'input.KeySourceActions',
      'input.PointerSourceActions',
      'input.WheelSourceActions',
    ],
  },
  'input.NoneSourceActions': {
    kind: 'map',
    required: {
      type: { kind: 'literal', value: 'none' },
      id: { kind: 'text' },
      actions: { kind: 'list', item: 'input.NoneSourceAction' },
    },
  },
  'input.NoneSourceAction': 'input.PauseAction',
  'input.KeySourceActions': {
    kind: 'map',
    required: {
      type: { kind: 'literal', value: 'key' },
      id: { kind: 'text' },
      actions: { kind: 'list', item: 'input.KeySourceAction' },
    },
  },
  'input.KeySourceAction': {
    kind: 'choice',
    options: ['input.PauseAction', 'input.KeyDownAction', 'input.KeyUpAction'],
  },
  'input.PointerSourceActions': {
    kind: 'map',
    required: {
      type: { kind: 'literal', value: 'pointer' },
      id: { kind: 'text' },
      actions: { kind: 'list', item: 'input.PointerSourceAction' },
    },
    optional: { parameters: 'input.PointerParameters' },
  },
  'input.PointerType': {
    kind: 'choice',
    options: [
      { kind: 'literal', value: 'mouse' },
      { kind: 'literal', value: 'pen' },
      { kind: 'literal', value: 'touch' },
    ],
  },
  'input.PointerParameters': { kind: 'map', optional: { pointerType: 'input.PointerType' } },
  'input.PointerSourceAction': {
    kind: 'choice',
    options: [
      'input.PauseAction',
      'input.PointerDownAction',
      'input.PointerUpAction',
      'input.PointerMoveAction',
    ],
  },
  'input.WheelSourceActions': {
    kind: 'map',
    required: {
      type: { kind: 'literal', value: 'wheel' },
      id: { kind: 'text' },
      actions: { kind: 'list', item: 'input.WheelSourceAction' },
    },
  },
  'input.WheelSourceAction': { kind: 'choice', options: ['input.PauseAction', 'input.WheelScrollAction'] },
  'input.PauseAction': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'pause' } },
    optional: { duration: 'js-uint' },
  },
  'input.KeyDownAction': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'keyDown' }, value: { kind: 'text' } },
  },
  'input.KeyUpAction': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'keyUp' }, value: { kind: 'text' } },
  },
  'input.PointerUpAction': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'pointerUp' }, button: 'js-uint' },
  },
  'input.PointerDownAction': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'pointerDown' }, button: 'js-uint' },
    optional: {
      width: 'js-uint',
      height: 'js-uint',
      pressure: { kind: 'number', min: 0, max: 1 },
      tangentialPressure: { kind: 'number', min: -1, max: 1 },
      twist: { kind: 'number', integer: true, min: 0, max: 359 },
      altitudeAngle: { kind: 'number', min: 0, max: 1.5707963267948966 },
      azimuthAngle: { kind: 'number', min: 0, max: 6.283185307179586 },
    },
  },
  'input.PointerMoveAction': {
    kind: 'map',
    required: {
      type: { kind: 'literal', value: 'pointerMove' },
      x: { kind: 'number' },
      y: { kind: 'number' },
    },
    optional: {
      duration: 'js-uint',
      origin: 'input.Origin',
      width: 'js-uint',
      height: 'js-uint',
      pressure: { kind: 'number', min: 0, max: 1 },
      tangentialPressure: { kind: 'number', min: -1, max: 1 },
      twist: { kind: 'number', integer: true, min: 0, max: 359 },
      altitudeAngle: { kind: 'number', min: 0, max: 1.5707963267948966 },
      azimuthAngle: { kind: 'number', min: 0, max: 6.283185307179586 },
    },
  },
  'input.WheelScrollAction': {
    kind: 'map',
    required: {
      type: { kind: 'literal', value: 'scroll' },
      x: 'js-int',
      y: 'js-int',
      deltaX: 'js-int',
      deltaY: 'js-int',
    },
    optional: { duration: 'js-uint', origin: 'input.Origin' },
  },
  'input.Origin': {
    kind: 'choice',
    options: [
      { kind: 'literal', value: 'viewport' },
      { kind: 'literal', value: 'pointer' },
      'input.ElementOrigin',
    ],
  },
  'input.ReleaseActionsParameters': { kind: 'map', required: { context: 'browsingContext.BrowsingContext' } },
  'input.SetFilesParameters': {
    kind: 'map',
    required: {
      context: 'browsingContext.BrowsingContext',
      element: 'script.SharedReference',
      files: { kind: 'list', item: { kind: 'text' } },
    },
  },
  'webExtension.Extension': { kind: 'text' },
  'webExtension.InstallParameters': {
    kind: 'map',
    required: { extensionData: 'webExtension.ExtensionData' },
  },
  'webExtension.ExtensionData': {
    kind: 'choice',
    options: [
      'webExtension.ExtensionArchivePath',
      'webExtension.ExtensionBase64Encoded',
      'webExtension.ExtensionPath',
    ],
  },
  'webExtension.ExtensionPath': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'path' }, path: { kind: 'text' } },
  },
  'webExtension.ExtensionArchivePath': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'archivePath' }, path: { kind: 'text' } },
  },
  'webExtension.ExtensionBase64Encoded': {
    kind: 'map',
    required: { type: { kind: 'literal', value: 'base64' }, value: { kind: 'text' } },
  },
  'webExtension.UninstallParameters': { kind: 'map', required: { extension: 'webExtension.Extension' } },
  EmptyResult: { kind: 'map', rest: { kind: 'any' } },
  ErrorCode: {
    kind: 'choice',
    options: [
      { kind: 'literal', value: 'invalid argument' },
      { kind: 'literal', value: 'invalid selector' },
      { kind: 'literal', value: 'invalid session id' },
      { kind: 'literal', value: 'invalid web extension' },
      { kind: 'literal', value: 'move target out of bounds' },
      { kind: 'literal', value: 'no such alert' },
      { kind: 'literal', value: 'no such network collector' },
      { kind: 'literal', value: 'no such element' },
      { kind: 'literal', value: 'no such frame' },
      { kind: 'literal', value: 'no such handle' },
      { kind: 'literal', value: 'no such history entry' },
      { kind: 'literal', value: 'no such intercept' },
      { kind: 'literal', value: 'no such network data' },
      { kind: 'literal', value: 'no such node' },
      { kind: 'literal', value: 'no such request' },
      { kind: 'literal', value: 'no such screencast' },
      { kind: 'literal', value: 'no such script' },
      { kind: 'literal', value: 'no such storage partition' },
      { kind: 'literal', value: 'no such user context' },
      { kind: 'literal', value: 'no such web extension' },
      { kind: 'literal', value: 'session not created' },
      { kind: 'literal', value: 'unable to capture screen' },
      { kind: 'literal', value: 'unable to close browser' },
      { kind: 'literal', value: 'unable to set cookie' },
      { kind: 'literal', value: 'unable to set file input' },
      { kind: 'literal', value: 'unavailable network data' },
      { kind: 'literal', value: 'underspecified storage partition' },
      { kind: 'literal', value: 'unknown command' },
      { kind: 'literal', value: 'unknown error' },
      { kind: 'literal', value: 'unsupported operation' },
    ],
  },
  'session.StatusResult': { kind: 'map', required: { ready: { kind: 'bool' }, message: { kind: 'text' } } },
  'session.NewResult': {
    kind: 'map',
    required: {
      sessionId: { kind: 'text' },
      capabilities: {
        kind: 'map',
        required: {
          acceptInsecureCerts: { kind: 'bool' },
          browserName: { kind: 'text' },
          browserVersion: { kind: 'text' },
          platformName: { kind: 'text' },
          setWindowRect: { kind: 'bool' },
          userAgent: { kind: 'text' },
        },
        optional: {
          proxy: 'session.ProxyConfiguration',
          unhandledPromptBehavior: 'session.UserPromptHandler',
          webSocketUrl: { kind: 'text' },
        },
        rest: { kind: 'any' },
      },
    },
  },
  'session.EndResult': 'EmptyResult',
  'session.SubscribeResult': { kind: 'map', required: { subscription: 'session.Subscription' } },
  'session.UnsubscribeResult': 'EmptyResult',
  'browser.CloseResult': 'EmptyResult',
  'browser.CreateUserContextResult': 'browser.UserContextInfo',
  'browser.GetClientWindowsResult': {
    kind: 'map',
    required: { clientWindows: { kind: 'list', item: 'browser.ClientWindowInfo' } },
  },
  'browser.GetUserContextsResult': {
    kind: 'map',
    required: { userContexts: { kind: 'list', item: 'browser.UserContextInfo', nonEmpty: true } },
  },
  'browser.RemoveUserContextResult': 'EmptyResult',
  'browser.SetClientWindowStateResult': 'browser.ClientWindowInfo',
  'browser.SetDownloadBehaviorResult': 'EmptyResult',
  'browsingContext.InfoList': { kind: 'list', item: 'browsingContext.Info' },
  'browsingContext.Info': {
    kind: 'map',
    required: {
      children: { kind: 'choice', options: ['browsingContext.InfoList', { kind: 'literal', value: null }] },
      clientWindow: 'browser.ClientWindow',
      context: 'browsingContext.BrowsingContext',
      originalOpener: {
        kind: 'choice',
        options: ['browsingContext.BrowsingContext', { kind: 'literal', value: null }],
      },
      url: { kind: 'text' },
      userContext: 'browser.UserContext',
    },
    optional: {
      parent: {
        kind: 'choice',
        options: ['browsingContext.BrowsingContext', { kind: 'literal', value: null }],
      },
    },
  },
  'browsingContext.NavigationInfo': {
    kind: 'map',
    required: {
      context: 'browsingContext.BrowsingContext',
      navigation: {
        kind: 'choice',
        options: ['browsingContext.Navigation', { kind: 'literal', value: null }],
      },
      timestamp: 'js-uint',
      url: { kind: 'text' },
    },
    optional: { userContext: 'browser.UserContext' },
  },
  'browsingContext.ActivateResult': 'EmptyResult',
  'browsingContext.CaptureScreenshotResult': { kind: 'map', required: { data: { kind: 'text' } } },
  'browsingContext.CloseResult': 'EmptyResult',
  'browsingContext.CreateResult': {
    kind: 'map',
    required: { context: 'browsingContext.BrowsingContext' },
    optional: { userContext: 'browser.UserContext' },
  },
  'browsingContext.GetTreeResult': { kind: 'map', required: { contexts: 'browsingContext.InfoList' } },
  'browsingContext.HandleUserPromptResult': 'EmptyResult',
  'browsingContext.LocateNodesResult': {
    kind: 'map',
    required: { nodes: { kind: 'list', item: 'script.NodeRemoteValue' } },
  },
  'browsingContext.NavigateResult': {
    kind: 'map',
    required: {
      navigation: {
        kind: 'choice',
        options: ['browsingContext.Navigation', { kind: 'literal', value: null }],
      },
      url: { kind: 'text' },
    },
  },
  'browsingContext.PrintResult': { kind: 'map', required: { data: { kind: 'text' } } },
  'browsingContext.ReloadResult': 'browsingContext.NavigateResult',
  'browsingContext.SetBypassCSPResult': 'EmptyResult',
  'browsingContext.SetViewportResult': 'EmptyResult',
  'browsingContext.StartScreencastResult': {
    kind: 'map',
    required: { screencast: 'browsingContext.Screencast', path: { kind: 'text' } },
  },
  'browsingContext.StopScreencastResult': {
    kind: 'map',
    required: { path: { kind: 'text' } },
    optional: { error: { kind: 'text' } },
  },
  'browsingContext.TraverseHistoryResult': 'EmptyResult',
  'browsingContext.HistoryUpdatedParameters': {
    kind: 'map',
    required: { context: 'browsingContext.BrowsingContext', timestamp: 'js-uint', url: { kind: 'text' } },
    optional: { userContext: 'browser.UserContext' },
  },
  'browsingContext.DownloadWillBeginParams': {
    kind: 'map',
    required: {
      download: 'browsingContext.Download',
      suggestedFilename: { kind: 'text' },
      context: 'browsingContext.BrowsingContext',
      navigation: {
        kind: 'choice',
        options: ['browsingContext.Navigation', { kind: 'literal', value: null }],
      },
      timestamp: 'js-uint',
      url: { kind: 'text' },
    },
    optional: { userContext: 'browser.UserContext' },
  },
  'browsingContext.DownloadEndParams': {
    kind: 'choice',
    options: [
      {
        kind: 'map',
        required: {
          status: { kind: 'literal', value: 'canceled' },
          download: 'browsingContext.Download',
          context: 'browsingContext.BrowsingContext',
          navigation: {
            kind: 'choice',
            options: ['browsingContext.Navigation', { kind: 'literal', value: null }],
          },
          timestamp: 'js-uint',
          url: { kind: 'text' },
        },
        optional: { userContext: 'browser.UserContext' },
      },
      {
        kind: 'map',
        required: {
          status: { kind: 'literal', value: 'complete' },
          download: 'browsingContext.Download',
          filepath: { kind: 'choice', options: [{ kind: 'text' }, { kind: 'literal', value: null }] },
          context: 'browsingContext.BrowsingContext',
          navigation: {
            kind: 'choice',
            options: ['browsingContext.Navigation', { kind: 'literal', value: null }],
          },
          timestamp: 'js-uint',
          url: { kind: 'text' },
        },
        optional: { userContext: 'browser.UserContext' },
      },
    ],
  },
  'browsingContext.UserPromptClosedParameters': {
    kind: 'map',
    required: {
      context: 'browsingContext.BrowsingContext',
      accepted: { kind: 'bool' },
      type: 'browsingContext.UserPromptType',
    },
    optional: { userContext: 'browser.UserContext', userText: { kind: 'text' } },
  },
  'browsingContext.UserPromptOpenedParameters': {
    kind: 'map',
    required: {
      context: 'browsingContext.BrowsingContext',
      handler: 'session.UserPromptHandlerType',
      message: { kind: 'text' },
      type: 'browsingContext.UserPromptType',
    },
    optional: { userContext: 'browser.UserContext', defaultValue: { kind: 'text' } },
  },
  'emulation.SetForcedColorsModeThemeOverrideResult': 'EmptyResult',
  'emulation.SetGeolocationOverrideResult': 'EmptyResult',
  'emulation.SetLocaleOverrideResult': 'EmptyResult',
  'emulation.SetMediaFeaturesOverrideResult': 'EmptyResult',
  'emulation.SetNetworkConditionsResult': 'EmptyResult',
  'emulation.SetScreenSettingsOverrideResult': 'EmptyResult',
  'emulation.SetScreenOrientationOverrideResult': 'EmptyResult',
  'emulation.SetUserAgentOverrideResult': 'EmptyResult',
  'emulation.SetViewportMetaOverrideResult': 'EmptyResult',
  'emulation.SetScriptingEnabledResult': 'EmptyResult',
  'emulation.SetScrollbarTypeOverrideResult': 'EmptyResult',
  'emulation.SetTimezoneOverrideResult': 'EmptyResult',
  'emulation.SetTouchOverrideResult': 'EmptyResult',
  'network.AuthChallenge': { kind: 'map', required: { scheme: { kind: 'text' }, realm: { kind: 'text' } } },
  'network.FetchTimingInfo': {
    kind: 'map',
    required: {
      timeOrigin: { kind: 'number' },
      requestTime: { kind: 'number' },
      redirectStart: { kind: 'number' },
      redirectEnd: { kind: 'number' },
      fetchStart: { kind: 'number' },
      dnsStart: { kind: 'number' },
      dnsEnd: { kind: 'number' },
      connectStart: { kind: 'number' },
      connectEnd: { kind: 'number' },
      tlsStart: { kind: 'number' },
      requestStart: { kind: 'number' },
      responseStart: { kind: 'number' },
      responseEnd: { kind: 'number' },
    },
  },
  'network.Initiator': {
    kind: 'map',
    optional: {
      columnNumber: 'js-uint',
      lineNumber: 'js-uint',
      request: 'network.Request',
      stackTrace: 'script.StackTrace',
      type: {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'parser' },
          { kind: 'literal', value: 'script' },
          { kind: 'literal', value: 'preflight' },
          { kind: 'literal', value: 'other' },
        ],
      },
    },
  },
  'network.RequestData': {
    kind: 'map',
    required: {
      request: 'network.Request',
      url: { kind: 'text' },
      method: { kind: 'text' },
      headers: { kind: 'list', item: 'network.Header' },
      cookies: { kind: 'list', item: 'network.Cookie' },
      headersSize: 'js-uint',
      bodySize: { kind: 'choice', options: ['js-uint', { kind: 'literal', value: null }] },
      destination: { kind: 'text' },
      initiatorType: { kind: 'choice', options: [{ kind: 'text' }, { kind: 'literal', value: null }] },
      timings: 'network.FetchTimingInfo',
    },
  },
  'network.ResponseContent': { kind: 'map', required: { size: 'js-uint' } },
  'network.ResponseData': {
    kind: 'map',
    required: {
      url: { kind: 'text' },
      protocol: { kind: 'text' },
      status: 'js-uint',
      statusText: { kind: 'text' },
      fromCache: { kind: 'bool' },
      headers: { kind: 'list', item: 'network.Header' },
      mimeType: { kind: 'text' },
      bytesReceived: 'js-uint',
      headersSize: { kind: 'choice', options: ['js-uint', { kind: 'literal', value: null }] },
      bodySize: { kind: 'choice', options: ['js-uint', { kind: 'literal', value: null }] },
      content: 'network.ResponseContent',
    },
    optional: { authChallenges: { kind: 'list', item: 'network.AuthChallenge' } },
  },
  'network.AddDataCollectorResult': { kind: 'map', required: { collector: 'network.Collector' } },
  'network.AddInterceptResult': { kind: 'map', required: { intercept: 'network.Intercept' } },
  'network.ContinueRequestResult': 'EmptyResult',
  'network.ContinueResponseResult': 'EmptyResult',
  'network.ContinueWithAuthResult': 'EmptyResult',
  'network.DisownDataResult': 'EmptyResult',
  'network.FailRequestResult': 'EmptyResult',
  'network.GetDataResult': { kind: 'map', required: { bytes: 'network.BytesValue' } },
  'network.ProvideResponseResult': 'EmptyResult',
  'network.RemoveDataCollectorResult': 'EmptyResult',
  'network.RemoveInterceptResult': 'EmptyResult',
  'network.SetCacheBehaviorResult': 'EmptyResult',
  'network.SetExtraHeadersResult': 'EmptyResult',
  'network.AuthRequiredParameters': {
    kind: 'map',
    required: {
      context: {
        kind: 'choice',
        options: ['browsingContext.BrowsingContext', { kind: 'literal', value: null }],
      },
      isBlocked: { kind: 'bool' },
      navigation: {
        kind: 'choice',
        options: ['browsingContext.Navigation', { kind: 'literal', value: null }],
      },
      redirectCount: 'js-uint',
      request: 'network.RequestData',
      timestamp: 'js-uint',
      response: 'network.ResponseData',
    },
    optional: {
      userContext: { kind: 'choice', options: ['browser.UserContext', { kind: 'literal', value: null }] },
      intercepts: { kind: 'list', item: 'network.Intercept', nonEmpty: true },
    },
  },
  'network.BeforeRequestSentParameters': {
    kind: 'map',
    required: {
      context: {
        kind: 'choice',
        options: ['browsingContext.BrowsingContext', { kind: 'literal', value: null }],
      },
      isBlocked: { kind: 'bool' },
      navigation: {
        kind: 'choice',
        options: ['browsingContext.Navigation', { kind: 'literal', value: null }],
      },
      redirectCount: 'js-uint',
      request: 'network.RequestData',
      timestamp: 'js-uint',
    },
    optional: {
      userContext: { kind: 'choice', options: ['browser.UserContext', { kind: 'literal', value: null }] },
      intercepts: { kind: 'list', item: 'network.Intercept', nonEmpty: true },
      initiator: 'network.Initiator',
    },
  },
  'network.FetchErrorParameters': {
    kind: 'map',
    required: {
      context: {
        kind: 'choice',
        options: ['browsingContext.BrowsingContext', { kind: 'literal', value: null }],
      },
      isBlocked: { kind: 'bool' },
      navigation: {
        kind: 'choice',
        options: ['browsingContext.Navigation', { kind: 'literal', value: null }],
      },
      redirectCount: 'js-uint',
      request: 'network.RequestData',
      timestamp: 'js-uint',
      errorText: { kind: 'text' },
    },
    optional: {
      userContext: { kind: 'choice', options: ['browser.UserContext', { kind: 'literal', value: null }] },
      intercepts: { kind: 'list', item: 'network.Intercept', nonEmpty: true },
    },
  },
  'network.ResponseCompletedParameters': {
    kind: 'map',
    required: {
      context: {
        kind: 'choice',
        options: ['browsingContext.BrowsingContext', { kind: 'literal', value: null }],
      },
      isBlocked: { kind: 'bool' },
      navigation: {
        kind: 'choice',
        options: ['browsingContext.Navigation', { kind: 'literal', value: null }],
      },
      redirectCount: 'js-uint',
      request: 'network.RequestData',
      timestamp: 'js-uint',
      response: 'network.ResponseData',
    },
    optional: {
      userContext: { kind: 'choice', options: ['browser.UserContext', { kind: 'literal', value: null }] },
      intercepts: { kind: 'list', item: 'network.Intercept', nonEmpty: true },
    },
  },
  'network.ResponseStartedParameters': {
    kind: 'map',
    required: {
      context: {
        kind: 'choice',
        options: ['browsingContext.BrowsingContext', { kind: 'literal', value: null }],
      },
      isBlocked: { kind: 'bool' },
      navigation: {
        kind: 'choice',
        options: ['browsingContext.Navigation', { kind: 'literal', value: null }],
      },
      redirectCount: 'js-uint',
      request: 'network.RequestData',
      timestamp: 'js-uint',
      response: 'network.ResponseData',
    },
    optional: {
      userContext: { kind: 'choice', options: ['browser.UserContext', { kind: 'literal', value: null }] },
      intercepts: { kind: 'list', item: 'network.Intercept', nonEmpty: true },
    },
  },
  'script.RealmInfo': {
    kind: 'choice',
    options: [
      'script.WindowRealmInfo',
      'script.DedicatedWorkerRealmInfo',
      'script.SharedWorkerRealmInfo',
      'script.ServiceWorkerRealmInfo',
      'script.WorkerRealmInfo',
      'script.PaintWorkletRealmInfo',
      'script.AudioWorkletRealmInfo',
      'script.WorkletRealmInfo',
    ],
  },
  'script.WindowRealmInfo': {
    kind: 'map',
    required: {
      realm: 'script.Realm',
      origin: { kind: 'text' },
      type: { kind: 'literal', value: 'window' },
      context: 'browsingContext.BrowsingContext',
    },
    optional: { userContext: 'browser.UserContext', sandbox: { kind: 'text' } },
  },
  'script.DedicatedWorkerRealmInfo': {
    kind: 'map',
    required: {
      realm: 'script.Realm',
      origin: { kind: 'text' },
      type: { kind: 'literal', value: 'dedicated-worker' },
      owners: { kind: 'tuple', items: ['script.Realm'] },
    },
  },
  'script.SharedWorkerRealmInfo': {
    kind: 'map',
    required: {
      realm: 'script.Realm',
      origin: { kind: 'text' },
      type: { kind: 'literal', value: 'shared-worker' },
    },
  },
  'script.ServiceWorkerRealmInfo': {
    kind: 'map',
    required: {
      realm: 'script.Realm',
      origin: { kind: 'text' },
      type: { kind: 'literal', value: 'service-worker' },
    },
  },
  'script.WorkerRealmInfo': {
    kind: 'map',
    required: { realm: 'script.Realm', origin: { kind: 'text' }, type: { kind: 'literal', value: 'worker' } },
  },
  'script.PaintWorkletRealmInfo': {
    kind: 'map',
    required: {
      realm: 'script.Realm',
      origin: { kind: 'text' },
      type: { kind: 'literal', value: 'paint-worklet' },
    },
  },
  'script.AudioWorkletRealmInfo': {
    kind: 'map',
    required: {
      realm: 'script.Realm',
      origin: { kind: 'text' },
      type: { kind: 'literal', value: 'audio-worklet' },
    },
  },
  'script.WorkletRealmInfo': {
    kind: 'map',
    required: {
      realm: 'script.Realm',
      origin: { kind: 'text' },
      type: { kind: 'literal', value: 'worklet' },
    },
  },
  'script.Source': {
    kind: 'map',
    required: { realm: 'script.Realm' },
    optional: { context: 'browsingContext.BrowsingContext', userContext: 'browser.UserContext' },
  },
  'script.AddPreloadScriptResult': { kind: 'map', required: { script: 'script.PreloadScript' } },
  'script.DisownResult': 'EmptyResult',
  'script.CallFunctionResult': 'script.EvaluateResult',
  'script.GetRealmsResult': { kind: 'map', required: { realms: { kind: 'list', item: 'script.RealmInfo' } } },
  'script.RemovePreloadScriptResult': 'EmptyResult',
  'script.MessageParameters': {
    kind: 'map',
    required: { channel: 'script.Channel', data: 'script.RemoteValue', source: 'script.Source' },
  },
  'script.RealmDestroyedParameters': { kind: 'map', required: { realm: 'script.Realm' } },
  'storage.GetCookiesResult': {
    kind: 'map',
    required: { cookies: { kind: 'list', item: 'network.Cookie' }, partitionKey: 'storage.PartitionKey' },
  },
  'storage.SetCookieResult': { kind: 'map', required: { partitionKey: 'storage.PartitionKey' } },
  'storage.DeleteCookiesResult': { kind: 'map', required: { partitionKey: 'storage.PartitionKey' } },
  'log.Level': {
    kind: 'choice',
    options: [
      { kind: 'literal', value: 'debug' },
      { kind: 'literal', value: 'info' },
      { kind: 'literal', value: 'warn' },
      { kind: 'literal', value: 'error' },
    ],
  },
  'log.Entry': {
    kind: 'choice',
    options: ['log.JavascriptLogEntry', 'log.ConsoleLogEntry', 'log.GenericLogEntry'],
  },
  'log.GenericLogEntry': {
    kind: 'map',
    required: {
      level: 'log.Level',
      source: 'script.Source',
      text: { kind: 'choice', options: [{ kind: 'text' }, { kind: 'literal', value: null }] },
      timestamp: 'js-uint',
      type: { kind: 'text' },
    },
    optional: { stackTrace: 'script.StackTrace' },
  },
  'log.ConsoleLogEntry': {
    kind: 'map',
    required: {
      level: 'log.Level',
      source: 'script.Source',
      text: { kind: 'choice', options: [{ kind: 'text' }, { kind: 'literal', value: null }] },
      timestamp: 'js-uint',
      type: { kind: 'literal', value: 'console' },
      method: { kind: 'text' },
      args: { kind: 'list', item: 'script.RemoteValue' },
    },
    optional: { stackTrace: 'script.StackTrace' },
  },
  'log.JavascriptLogEntry': {
    kind: 'map',
    required: {
      level: 'log.Level',
      source: 'script.Source',
      text: { kind: 'choice', options: [{ kind: 'text' }, { kind: 'literal', value: null }] },
      timestamp: 'js-uint',
      type: { kind: 'literal', value: 'javascript' },
    },
    optional: { stackTrace: 'script.StackTrace' },
  },
  'input.PerformActionsResult': 'EmptyResult',
  'input.ReleaseActionsResult': 'EmptyResult',
  'input.SetFilesResult': 'EmptyResult',
  'input.FileDialogInfo': {
    kind: 'map',
    required: { context: 'browsingContext.BrowsingContext', multiple: { kind: 'bool' } },
    optional: { userContext: 'browser.UserContext', element: 'script.SharedReference' },
  },
  'webExtension.InstallResult': { kind: 'map', required: { extension: 'webExtension.Extension' } },
  'webExtension.UninstallResult': 'EmptyResult',
  'emulation.TextLayoutMode': { kind: 'literal', value: 'mobile' },
  'emulation.SetTextLayoutModeOverrideParameters': {
    kind: 'map',
    required: {
      textLayoutMode: {
        kind: 'choice',
        options: ['emulation.TextLayoutMode', { kind: 'literal', value: null }],
      },
    },
    optional: {
      contexts: { kind: 'list', item: 'browsingContext.BrowsingContext', nonEmpty: true },
      userContexts: { kind: 'list', item: 'browser.UserContext', nonEmpty: true },
    },
  },
  'emulation.SetTextLayoutModeOverrideResult': 'EmptyResult',
  'browsingContext.ImageSize': {
    kind: 'map',
    optional: {
      maxWidth: { kind: 'number', integer: true, min: 1, max: 9007199254740991 },
      maxHeight: { kind: 'number', integer: true, min: 1, max: 9007199254740991 },
    },
  },
  'permissions.PermissionState': {
    kind: 'choice',
    options: [
      { kind: 'literal', value: 'granted' },
      { kind: 'literal', value: 'denied' },
      { kind: 'literal', value: 'prompt' },
    ],
  },
  'permissions.SetPermissionParameters': {
    kind: 'map',
    required: {
      descriptor: { kind: 'map', required: { name: { kind: 'text' } }, rest: { kind: 'any' } },
      state: 'permissions.PermissionState',
      origin: { kind: 'text' },
    },
    optional: { embeddedOrigin: { kind: 'text' }, userContext: 'browser.UserContext' },
  },
  'permissions.SetPermissionResult': 'EmptyResult',
  'userAgentClientHints.BrandVersion': {
    kind: 'map',
    required: { brand: { kind: 'text' }, version: { kind: 'text' } },
  },
  'userAgentClientHints.ClientHintsMetadata': {
    kind: 'map',
    optional: {
      brands: { kind: 'list', item: 'userAgentClientHints.BrandVersion' },
      fullVersionList: { kind: 'list', item: 'userAgentClientHints.BrandVersion' },
      platform: { kind: 'text' },
      platformVersion: { kind: 'text' },
      architecture: { kind: 'text' },
      model: { kind: 'text' },
      mobile: { kind: 'bool' },
      bitness: { kind: 'text' },
      wow64: { kind: 'bool' },
      formFactors: { kind: 'list', item: { kind: 'text' } },
    },
  },
  'userAgentClientHints.SetClientHintsOverrideParameters': {
    kind: 'map',
    required: {
      clientHints: {
        kind: 'choice',
        options: ['userAgentClientHints.ClientHintsMetadata', { kind: 'literal', value: null }],
      },
    },
    optional: {
      contexts: { kind: 'list', item: 'browsingContext.BrowsingContext', nonEmpty: true },
      userContexts: { kind: 'list', item: 'browser.UserContext', nonEmpty: true },
    },
  },
  'userAgentClientHints.SetClientHintsOverrideResult': 'EmptyResult',
  'bluetooth.Byte': { kind: 'number', integer: true, min: 0, max: 255 },
  'bluetooth.Change': {
    kind: 'choice',
    options: [
      { kind: 'literal', value: 'add' },
      { kind: 'literal', value: 'remove' },
    ],
  },
  'bluetooth.ManufacturerData': {
    kind: 'map',
    required: { key: { kind: 'number', integer: true, min: 0, max: 65535 }, data: { kind: 'text' } },
  },
  'bluetooth.CharacteristicProperties': {
    kind: 'map',
    optional: {
      broadcast: { kind: 'bool' },
      read: { kind: 'bool' },
      writeWithoutResponse: { kind: 'bool' },
      write: { kind: 'bool' },
      notify: { kind: 'bool' },
      indicate: { kind: 'bool' },
      authenticatedSignedWrites: { kind: 'bool' },
      extendedProperties: { kind: 'bool' },
    },
  },
  'bluetooth.ScanRecord': {
    kind: 'map',
    optional: {
      name: { kind: 'text' },
      uuids: { kind: 'list', item: { kind: 'text' } },
      appearance: { kind: 'number', integer: true, min: 0, max: 65535 },
      manufacturerData: { kind: 'list', item: 'bluetooth.ManufacturerData' },
    },
  },
  'bluetooth.HandleRequestDevicePromptParameters': {
    kind: 'choice',
    options: [
      {
        kind: 'map',
        required: {
          context: 'browsingContext.BrowsingContext',
          prompt: { kind: 'text' },
          accept: { kind: 'literal', value: true },
          device: { kind: 'text' },
        },
      },
      {
        kind: 'map',
        required: {
          context: 'browsingContext.BrowsingContext',
          prompt: { kind: 'text' },
          accept: { kind: 'literal', value: false },
        },
      },
    ],
  },
  'bluetooth.HandleRequestDevicePromptResult': 'EmptyResult',
  'bluetooth.SimulateAdapterParameters': {
    kind: 'map',
    required: {
      context: 'browsingContext.BrowsingContext',
      state: {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'absent' },
          { kind: 'literal', value: 'powered-off' },
          { kind: 'literal', value: 'powered-on' },
        ],
      },
    },
    optional: { leSupported: { kind: 'bool' } },
  },
  'bluetooth.SimulateAdapterResult': 'EmptyResult',
  'bluetooth.DisableSimulationParameters': {
    kind: 'map',
    required: { context: 'browsingContext.BrowsingContext' },
  },
  'bluetooth.DisableSimulationResult': 'EmptyResult',
  'bluetooth.SimulatePreconnectedPeripheralParameters': {
    kind: 'map',
    required: {
      context: 'browsingContext.BrowsingContext',
      address: { kind: 'text' },
      name: { kind: 'text' },
      manufacturerData: { kind: 'list', item: 'bluetooth.ManufacturerData' },
      knownServiceUuids: { kind: 'list', item: { kind: 'text' } },
    },
  },
  'bluetooth.SimulatePreconnectedPeripheralResult': 'EmptyResult',
  'bluetooth.SimulateAdvertisementParameters': {
    kind: 'map',
    required: {
      context: 'browsingContext.BrowsingContext',
      scanEntry: {
        kind: 'map',
        required: {
          deviceAddress: { kind: 'text' },
          rssi: { kind: 'number', min: -128, max: 127 },
          scanRecord: 'bluetooth.ScanRecord',
        },
      },
    },
  },
  'bluetooth.SimulateAdvertisementResult': 'EmptyResult',
  'bluetooth.SimulateGattConnectionResponseParameters': {
    kind: 'map',
    required: {
      context: 'browsingContext.BrowsingContext',
      address: { kind: 'text' },
      code: 'bluetooth.Byte',
    },
  },
  'bluetooth.SimulateGattConnectionResponseResult': 'EmptyResult',
  'bluetooth.SimulateGattDisconnectionParameters': {
    kind: 'map',
    required: { context: 'browsingContext.BrowsingContext', address: { kind: 'text' } },
  },
  'bluetooth.SimulateGattDisconnectionResult': 'EmptyResult',
  'bluetooth.SimulateServiceParameters': {
    kind: 'map',
    required: {
      context: 'browsingContext.BrowsingContext',
      address: { kind: 'text' },
      uuid: { kind: 'text' },
      type: 'bluetooth.Change',
    },
  },
  'bluetooth.SimulateServiceResult': 'EmptyResult',
  'bluetooth.SimulateCharacteristicParameters': {
    kind: 'map',
    required: {
      context: 'browsingContext.BrowsingContext',
      address: { kind: 'text' },
      serviceUuid: { kind: 'text' },
      characteristicUuid: { kind: 'text' },
      type: 'bluetooth.Change',
    },
    optional: { characteristicProperties: 'bluetooth.CharacteristicProperties' },
  },
  'bluetooth.SimulateCharacteristicResult': 'EmptyResult',
  'bluetooth.SimulateCharacteristicResponseParameters': {
    kind: 'map',
    required: {
      context: 'browsingContext.BrowsingContext',
      address: { kind: 'text' },
      serviceUuid: { kind: 'text' },
      characteristicUuid: { kind: 'text' },
      type: {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'read' },
          { kind: 'literal', value: 'write' },
          { kind: 'literal', value: 'subscribe-to-notifications' },
          { kind: 'literal', value: 'unsubscribe-from-notifications' },
        ],
      },
      code: 'bluetooth.Byte',
    },
    optional: { data: { kind: 'list', item: 'bluetooth.Byte' } },
  },
  'bluetooth.SimulateCharacteristicResponseResult': 'EmptyResult',
  'bluetooth.SimulateDescriptorParameters': {
    kind: 'map',
    required: {
      context: 'browsingContext.BrowsingContext',
      address: { kind: 'text' },
      serviceUuid: { kind: 'text' },
      characteristicUuid: { kind: 'text' },
      descriptorUuid: { kind: 'text' },
      type: 'bluetooth.Change',
    },
  },
  'bluetooth.SimulateDescriptorResult': 'EmptyResult',
  'bluetooth.SimulateDescriptorResponseParameters': {
    kind: 'map',
    required: {
      context: 'browsingContext.BrowsingContext',
      address: { kind: 'text' },
      serviceUuid: { kind: 'text' },
      characteristicUuid: { kind: 'text' },
      descriptorUuid: { kind: 'text' },
      type: {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'read' },
          { kind: 'literal', value: 'write' },
        ],
      },
      code: 'bluetooth.Byte',
    },
    optional: { data: { kind: 'list', item: 'bluetooth.Byte' } },
  },
  'bluetooth.SimulateDescriptorResponseResult': 'EmptyResult',
  'bluetooth.RequestDevicePromptUpdatedParameters': {
    kind: 'map',
    required: {
      context: 'browsingContext.BrowsingContext',
      prompt: { kind: 'text' },
      devices: {
        kind: 'list',
        item: {
          kind: 'map',
          required: {
            id: { kind: 'text' },
            name: { kind: 'choice', options: [{ kind: 'text' }, { kind: 'literal', value: null }] },
          },
        },
      },
    },
  },
  'bluetooth.GattConnectionAttemptedParameters': {
    kind: 'map',
    required: { context: 'browsingContext.BrowsingContext', address: { kind: 'text' } },
  },
  'bluetooth.CharacteristicEventGeneratedParameters': {
    kind: 'map',
    required: {
      context: 'browsingContext.BrowsingContext',
      address: { kind: 'text' },
      serviceUuid: { kind: 'text' },
      characteristicUuid: { kind: 'text' },
      type: {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'read' },
          { kind: 'literal', value: 'write-with-response' },
          { kind: 'literal', value: 'write-without-response' },
          { kind: 'literal', value: 'subscribe-to-notifications' },
          { kind: 'literal', value: 'unsubscribe-from-notifications' },
        ],
      },
    },
    optional: { data: { kind: 'list', item: 'bluetooth.Byte' } },
  },
  'bluetooth.DescriptorEventGeneratedParameters': {
    kind: 'map',
    required: {
      context: 'browsingContext.BrowsingContext',
      address: { kind: 'text' },
      serviceUuid: { kind: 'text' },
      characteristicUuid: { kind: 'text' },
      descriptorUuid: { kind: 'text' },
      type: {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'read' },
          { kind: 'literal', value: 'write' },
        ],
      },
    },
    optional: { data: { kind: 'list', item: 'bluetooth.Byte' } },
  },
  'speculation.PreloadingStatus': {
    kind: 'choice',
    options: [
      { kind: 'literal', value: 'pending' },
      { kind: 'literal', value: 'ready' },
      { kind: 'literal', value: 'success' },
      { kind: 'literal', value: 'failure' },
    ],
  },
  'digitalCredentials.Protocol': {
    kind: 'choice',
    options: [
      { kind: 'literal', value: 'openid4vp-v1-unsigned' },
      { kind: 'literal', value: 'openid4vp-v1-signed' },
      { kind: 'literal', value: 'openid4vp-v1-multisigned' },
      { kind: 'literal', value: 'org-iso-mdoc' },
      { kind: 'literal', value: 'openid4vci-v1' },
    ],
  },
  'digitalCredentials.SetVirtualWalletBehaviorParameters': {
    kind: 'map',
    required: {
      action: {
        kind: 'choice',
        options: [
          { kind: 'literal', value: 'decline' },
          { kind: 'literal', value: 'respond' },
          { kind: 'literal', value: 'wait' },
          { kind: 'literal', value: 'clear' },
        ],
      },
    },
    optional: {
      context: 'browsingContext.BrowsingContext',
      protocol: 'digitalCredentials.Protocol',
      response: { kind: 'map', rest: { kind: 'any' } },
    },
  },
  'digitalCredentials.SetVirtualWalletBehaviorResult': 'EmptyResult',
  'extensions.InstallParameters': {
    kind: 'map',
    required: {
      extension: {
        kind: 'map',
        required: {
          installPath: {
            kind: 'choice',
            options: [
              { kind: 'map', required: { type: { kind: 'literal', value: 'path' }, path: { kind: 'text' } } },
              {
                kind: 'map',
                required: { type: { kind: 'literal', value: 'archive-path' }, path: { kind: 'text' } },
              },
              {
                kind: 'map',
                required: { type: { kind: 'literal', value: 'base64' }, value: { kind: 'text' } },
              },
            ],
          },
        },
        optional: { allowPrivateBrowsing: { kind: 'bool' } },
      },
    },
  },
  'extensions.InstallResult': { kind: 'map', required: { extensionId: { kind: 'text' } } },
  'cdp.SendCommandParameters': {
    kind: 'map',
    required: { method: { kind: 'text' } },
    optional: {
      params: {
        kind: 'choice',
        options: [
          { kind: 'map', rest: { kind: 'any' } },
          { kind: 'literal', value: null },
        ],
      },
      session: { kind: 'choice', options: [{ kind: 'text' }, { kind: 'literal', value: null }] },
    },
  },
  'cdp.SendCommandResult': {
    kind: 'map',
    required: { result: { kind: 'map', rest: { kind: 'any' } } },
    optional: { session: { kind: 'text' } },
  },
  'cdp.GetSessionResult': { kind: 'map', required: { session: { kind: 'text' } } },
  'cdp.ResolveRealmResult': { kind: 'map', required: { executionContextId: 'js-int' } },
  'cdp.EventParameters': {
    kind: 'map',
    required: { event: { kind: 'text' }, params: { kind: 'map', rest: { kind: 'any' } } },
    optional: { session: { kind: 'text' } },
  },
  'batch.RunParameters': {
    kind: 'map',
    required: { steps: { kind: 'list', item: 'batch.Step' } },
    optional: { return: { kind: 'list', item: { kind: 'text' } } },
  },
  'batch.Step': {
    kind: 'choice',
    options: [
      {
        kind: 'map',
        required: { method: { kind: 'text' } },
        optional: {
          params: { kind: 'map', rest: { kind: 'any' } },
          as: { kind: 'text' },
          until: 'batch.Until',
        },
        excludes: ['all', 'chain'],
      },
      {
        kind: 'map',
        required: { all: { kind: 'list', item: 'batch.Step' } },
        excludes: ['method', 'params', 'chain'],
        optional: { as: { kind: 'text' }, until: 'batch.Until' },
      },
      {
        kind: 'map',
        required: { chain: { kind: 'list', item: 'batch.Step' } },
        excludes: ['method', 'params', 'all'],
        optional: { as: { kind: 'text' }, until: 'batch.Until' },
      },
    ],
  },
  'batch.Until': {
    kind: 'choice',
    options: [
      {
        kind: 'map',
        required: {
          pointer: { kind: 'text' },
          is: {
            kind: 'choice',
            options: [
              { kind: 'literal', value: 'truthy' },
              { kind: 'literal', value: 'nonEmpty' },
            ],
          },
        },
        excludes: ['equals', 'equals'],
        optional: { timeout: 'js-uint', interval: 'js-uint' },
      },
      {
        kind: 'map',
        required: { pointer: { kind: 'text' }, equals: { kind: 'any' } },
        excludes: ['is', 'is'],
        optional: { timeout: 'js-uint', interval: 'js-uint' },
      },
      {
        kind: 'map',
        required: { pointer: { kind: 'text' } },
        excludes: ['is', 'equals'],
        optional: { timeout: 'js-uint', interval: 'js-uint' },
      },
    ],
  },
  'batch.RunResult': { kind: 'map', required: { results: { kind: 'list', item: { kind: 'any' } } } },
  'page.GetMarkdownParameters': {
    kind: 'map',
    required: { context: 'browsingContext.BrowsingContext' },
    optional: { node: 'script.SharedReference' },
  },
  'page.GetMarkdownResult': { kind: 'map', required: { markdown: { kind: 'text' } } },
  'page.WaitForNetworkIdleParameters': {
    kind: 'map',
    required: { context: 'browsingContext.BrowsingContext' },
    optional: { idleTime: 'js-uint', maxInflight: 'js-uint', timeout: 'js-uint' },
  },
  'page.WaitForNetworkIdleResult': 'EmptyResult',
  'page.GetRoleAndNameParameters': {
    kind: 'map',
    required: { context: 'browsingContext.BrowsingContext', node: 'script.SharedReference' },
  },
  'page.GetRoleAndNameResult': { kind: 'map', required: { role: { kind: 'text' }, name: { kind: 'text' } } },
};
